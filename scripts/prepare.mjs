// From a git URL npm installs the root package alone. This builds every package into its `dist/node_modules`, where
// they find one another as if each had been installed. Their outside dependencies are repeated in the root for that.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packages, root } from './packages.mjs';

if (process.env.npm_config_user_agent?.startsWith('pnpm')) process.exit(0);

function runTool(path, args, cwd) {
  execFileSync(process.execPath, [join(root, 'node_modules', path), ...args], { cwd, stdio: 'inherit' });
}

function withVersions(dependencies = {}) {
  const versionOf = (name) => packages.find(({ manifest }) => manifest.name === name)?.manifest.version;
  return Object.fromEntries(Object.entries(dependencies).map(([name, range]) => [name, versionOf(name) ?? range]));
}

rmSync(join(root, 'dist'), { recursive: true, force: true });
for (const { name, folder, manifest } of packages) {
  runTool('tsup/dist/cli-default.js', [], folder);
  // Plugins made by `faultline init` are written against these types.
  if (name === 'platform') runTool('typescript/bin/tsc', ['--noCheck'], folder);
  const target = join(root, 'dist', 'node_modules', manifest.name);
  for (const entry of manifest.files.filter((entry) => existsSync(join(folder, entry)))) {
    cpSync(join(folder, entry), join(target, entry), { recursive: true });
  }
  const installed = {
    ...manifest,
    dependencies: withVersions(manifest.dependencies),
    peerDependencies: withVersions(manifest.peerDependencies),
    devDependencies: undefined,
  };
  writeFileSync(join(target, 'package.json'), JSON.stringify(installed, null, 2));
}
