import { statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, expect, test } from 'vitest';
import { requireTool } from '../../../testing/tools.js';
import { campaign, compare, report, reproduce } from '../dist/index.js';
import { printing, Workspace } from './workspace.js';

const OFFLINE = ['--disable-background-networking', '--disable-component-update', '--disable-quic', '--disable-sync'];
let browser;
afterAll(() => browser?.close());

/** `problems` collects console errors, exceptions, and requests for anything but the file. */
async function open(context, path, options = {}) {
  browser ??= await chromium.launch({ executablePath: requireTool(context, 'chromium'), args: OFFLINE });
  const page = await browser.newPage({ offline: true, permissions: ['clipboard-read', 'clipboard-write'], ...options });
  const url = pathToFileURL(path).href;
  const problems = [];
  page.on('console', (message) => ['error', 'warning'].includes(message.type()) && problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('request', (request) => request.url() !== url && problems.push(request.url()));
  await page.goto(url);
  return { page, problems };
}

const overflow = (page) => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);

test('a report works offline: its table filters and sorts, and its replay commands run', async (context) => {
  const here = new Workspace();
  const db = here.path('r.db');
  const { campaigns } = await compare('tiny.elf', {
    cwd: here.folder,
    with: [['none'], ['saboteur']],
    faults: 'reg=50,mem=50',
    samples: 600,
    jobs: 1,
    db,
  });
  await report(db, { html: here.path('r.html') });
  const { page, problems } = await open(context, here.path('r.html'));
  expect(await page.textContent('.answer')).toContain('saboteur cannot be told from the unprotected system');
  expect(await page.locator('#map svg:visible').count()).toBe(4);
  expect(await page.textContent('#count')).toBe('1 to 25 of 1200');
  expect(await page.textContent('body')).toMatch(/reg faults not survived[^]*mem faults not survived[^]*mem ratio/);

  await page.selectOption('#outcome', 'sdc');
  await page.selectOption('#campaign', '1');
  expect(await page.textContent('#count')).toMatch(new RegExp(` of ${campaigns[1].outcomes.sdc}$`));
  await page.fill('#search', 'MEM,');
  const faults = await page.locator('td.fault').allTextContents();
  expect(new Set(faults.map((fault) => fault.split(',')[0]))).toEqual(new Set(['mem']));
  await page.getByRole('button', { name: 'id' }).click();
  const ids = (await page.locator('tr.facts td:first-child').allTextContents()).map(Number);
  expect(ids).toEqual(ids.toSorted((a, b) => b - a));

  await page.getByRole('button', { name: 'Copy' }).first().click();
  await page.getByRole('button', { name: 'Copied' }).waitFor();
  const command = await page.evaluate(() => navigator.clipboard.readText());
  expect(await here.json(command.replace('faultline ', ''))).toMatchObject({ id: ids[0], outcome: 'sdc' });
  expect(problems).toEqual([]);
});

test('symbols and guest output stay text, on a narrow and dark screen too', async (context) => {
  const here = new Workspace();
  const elf = here.bytes('sort.elf');
  elf.write('<hr>rt', elf.lastIndexOf('insert\0'));
  here.write('wild.bin', printing('</script><b></script><b>'));
  const target = '<img src=x>.elf';
  here.write(target, elf);
  await compare([target, 'wild.bin'], {
    cwd: here.folder,
    samples: 100,
    faults: 'reg=50,code=50',
    jobs: 1,
    html: here.path('r.html'),
  });
  const { page, problems } = await open(context, here.path('r.html'), {
    viewport: { width: 400, height: 800 },
    colorScheme: 'dark',
  });
  await page.selectOption('#outcome', 'sdc');
  expect(await page.locator('img, hr, b').count()).toBe(0);
  expect(await page.textContent('#ranking')).toContain('<hr>');
  expect(await page.textContent('#map')).toContain('<hr>');

  expect(await page.locator('tr.command code').first().textContent()).toMatch(
    /^faultline run '<img src=x>\.elf' --fault \w+,/,
  );
  await page.selectOption('#campaign', '1');
  expect(await page.textContent('#experiments tbody')).toContain('</script><b>');
  expect(await page.locator('b').count()).toBe(0);
  expect(await overflow(page)).toBe(0);
  expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe('rgb(20, 23, 27)');
  expect(problems).toEqual([]);
});

test("reproduce draws a plugin's figures", async (context) => {
  const here = new Workspace();
  await reproduce('saboteur', { cwd: here.folder, quick: true, jobs: 1, html: here.path('r.html') });
  const { page, problems } = await open(context, here.path('r.html'), { viewport: { width: 400, height: 800 } });
  expect(await page.locator('svg:visible').count()).toBe(2);
  expect(await page.textContent('svg')).toMatch(/^0\d*20\d*40\d*60.*survival \(%\)/);
  expect(await page.locator('td.paper').first().textContent()).toBe('68.75%');
  expect(await page.locator('img').count()).toBe(0);
  expect(await overflow(page)).toBe(0);
  expect(problems).toEqual([]);
});

test('a large campaign is thinned out, and keeps every failure of a rare kind', async () => {
  const here = new Workspace();
  const { outcomes } = await campaign(here.path('tiny.elf'), { samples: 22_000, jobs: 1, html: here.path('r.html') });
  const [{ entries }] = JSON.parse(/type="application\/json">(.*?)<\/script>/.exec(here.read('r.html'))[1]);
  expect(entries.length).toBeLessThanOrEqual(20_000);
  expect(entries.filter(([, outcome]) => outcome === 'sdc')).toHaveLength(outcomes.sdc);
  expect(statSync(here.path('r.html')).size).toBeLessThan(5e6);
});
