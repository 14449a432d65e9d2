/** Text that is already HTML. Anything else that goes into `markup` is escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === undefined) return '';
  if (typeof content === 'object') return content.map(render).join('');
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function markup(parts: TemplateStringsArray, ...values: readonly Content[]): Markup {
  return new Markup(parts.reduce((text, part, index) => text + render(values[index - 1]) + part));
}

/** JSON for a `<script>` element, which nothing in it can close. */
export function scriptJson(value: unknown): Markup {
  return new Markup(JSON.stringify(value).replaceAll('<', '\\u003c'));
}

/** A table that scrolls sideways by itself on a narrow screen. Cells are `<td>` or `<th>` elements. */
export function table(header: readonly Content[], rows: readonly (readonly Content[])[]): Markup {
  const body = rows.map((row) => markup`<tr>${row}</tr>`);
  return markup`<div class="scroll"><table><thead><tr>${header}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export const textHeader = (content: Content): Markup => markup`<th scope="col">${content}</th>`;
export const numberHeader = (content: Content): Markup => markup`<th scope="col" class="number">${content}</th>`;
export const textCell = (content: Content): Markup => markup`<td>${content}</td>`;
export const numberCell = (content: Content): Markup => markup`<td class="number">${content}</td>`;

/** `colour` names a variable of the style sheet. */
export function legend(entries: readonly { readonly colour: string; readonly text: Content }[]): Markup {
  const items = entries.map(({ colour, text }) => markup`<li><i style="background:var(--${colour})"></i>${text}</li>`);
  return markup`<ul class="legend">${items}</ul>`;
}
