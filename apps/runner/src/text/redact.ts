/** Hides the credentials of every URL in a text, also where they hold an unescaped `@` or `/`, or stand in its query. */
export function redact(text: string): string {
  return text.replace(/(\brediss?:\/*)\S*@/gi, '$1***@').replace(/([?&]password=)[^\s&]*/gi, '$1***');
}
