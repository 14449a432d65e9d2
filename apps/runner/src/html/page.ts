import { createHash } from 'node:crypto';
import { RUNNER_VERSION } from '../installation.js';
import { Markup, markup, type Content } from './markup.js';
import { STYLE } from './style.js';

/** A whole file. Its policy lets the browser load nothing, and run no script but the one given here. */
export function page(title: string, body: Content, script?: string): string {
  const scriptSource = script ? `'sha256-${createHash('sha256').update(script).digest('base64')}'` : "'none'";
  const policy = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src ${scriptSource}`;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<h1>${title}</h1>
${body}
<footer>Made by Faultline ${RUNNER_VERSION}. Intervals are at 95%.</footer>
${script !== undefined && markup`<script>${new Markup(script)}</script>`}
</body>
</html>
`.text;
}
