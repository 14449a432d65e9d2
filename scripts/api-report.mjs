// Writes the public API of every entry point to api/, so that a change to it shows in review. With --check it fails
// where a report is out of date instead. It reads the declarations that `build:types` makes.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { packages, root } from './packages.mjs';

const isCheck = process.argv.includes('--check');
const reportFolder = join(root, 'api');
const reportTempFolder = mkdtempSync(join(tmpdir(), 'faultline-api-'));
const GUEST_TYPES = 'types/guest-api';
const LANGUAGE = join(root, 'packages/platform/guest/language.d.ts');
const SILENT = { default: { logLevel: 'none', addToApiReportFile: false } };

/** Guest code is published as source, so its declarations are made here, beside the host's. */
function declareGuest(folder) {
  const emit = ['--noEmit', 'false', '--noCheck', '--declaration', '--emitDeclarationOnly', '--outDir', GUEST_TYPES];
  execFileSync(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '-p', 'guest', ...emit], {
    cwd: folder,
    stdio: 'inherit',
  });
}

function entryPoints({ name, folder, manifest }) {
  const entries = Object.entries(manifest.exports).flatMap(([subpath, target]) => {
    const isGuest = typeof target === 'string' && target.endsWith('.ts');
    const types = isGuest ? target.replace('./guest', GUEST_TYPES).replace(/\.ts$/, '.d.ts') : target.types;
    return types
      ? { report: name + subpath.slice(1).replaceAll('/', '-'), folder, types: join(folder, types), isGuest }
      : [];
  });
  if (entries.some(({ isGuest }) => isGuest)) declareGuest(folder);
  return entries;
}

function isCurrent({ report, folder, types, isGuest }) {
  const compilerOptions = {
    target: 'esnext',
    module: 'preserve',
    moduleResolution: 'bundler',
    skipLibCheck: true,
    types: isGuest ? [] : ['node'],
  };
  const config = ExtractorConfig.prepare({
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: types,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions,
          files: [types, ...(isGuest ? [LANGUAGE] : [])],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: report,
        reportFolder,
        reportTempFolder,
      },
      messages: { extractorMessageReporting: SILENT, tsdocMessageReporting: SILENT },
    },
    packageJsonFullPath: join(folder, 'package.json'),
  });
  const messageCallback = (message) => (message.handled = message.logLevel !== 'error');
  const { apiReportChanged, errorCount } = Extractor.invoke(config, { localBuild: !isCheck, messageCallback });
  return errorCount === 0 && !(isCheck && apiReportChanged);
}

mkdirSync(reportFolder, { recursive: true });
const outdated = packages.flatMap(entryPoints).filter((entry) => !isCurrent(entry));
rmSync(reportTempFolder, { recursive: true });
for (const { folder } of packages) rmSync(join(folder, GUEST_TYPES), { recursive: true, force: true });
for (const { report } of outdated)
  console.error(`api/${report}.api.md is out of date; run "pnpm api" and review the change`);
process.exitCode = outdated.length > 0 ? 1 : 0;
