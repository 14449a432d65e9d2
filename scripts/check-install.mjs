// Installs Faultline into empty folders in each way that the manual gives, with npm alone. Run it through
// `pnpm check:install`, which packs the tarballs first. The git URL installs the last commit.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { outsideDependencies, packages, plugins, readManifest, root } from './packages.mjs';

/** As in a user's shell, and not inside a script of pnpm's. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|execpath|config_user_agent)|pnpm_|NODE_PATH|NODE_TEST)/i.test(name),
  ),
);

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
const npmInstall = (cwd, ...args) => run(cwd, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...args);
const bin = (folder, name) => join(folder, 'node_modules', '.bin', name);
const faultline = (folder, ...args) => JSON.parse(run(folder, bin(folder, 'faultline'), ...args, '--json'));

function tarball(name) {
  const { version } = packages.find((entry) => entry.name === name).manifest;
  return join(root, 'tarballs', `faultline-${name}-${version}.tgz`);
}

function emptyProject(context, ...specifiers) {
  const folder = mkdtempSync(join(tmpdir(), 'faultline-install-'));
  context.after(() => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  npmInstall(folder, ...specifiers);
  return folder;
}

test("the root package repeats the packages' outside dependencies", () => {
  assert.deepEqual(readManifest(root).dependencies, outsideDependencies);
});

for (const { name } of packages) {
  test(`the tarball of ${name} passes publint`, () =>
    void run(root, bin(root, 'publint'), 'run', '--strict', tarball(name)));
}

for (const { name } of plugins) {
  test(`the platform, the runner and ${name} alone run a scenario of ${name}`, (context) => {
    const folder = emptyProject(context, tarball('platform'), tarball('runner'), tarball(name));
    const listing = faultline(folder, 'list');
    assert.deepEqual(
      listing.plugins.map((plugin) => plugin.name),
      [name],
    );
    const scenario = listing.scenarios.find((it) => it.name.startsWith(`${name}/`));
    const { outcome, exitCode, metrics } = faultline(folder, 'run', scenario.name);
    assert.deepEqual([outcome, exitCode, Object.keys(metrics)], ['masked', 0, [name]]);

    const refusal = spawnSync(bin(folder, 'faultline'), ['run', 'platform/smp', '--with', 'absent'], {
      cwd: folder,
      env,
    });
    assert.equal(refusal.status, 2);
    assert.match(refusal.stderr.toString(), /npm install @faultline\/absent/);
  });
}

test('the platform and one plugin are a typed library, with no runner', (context) => {
  const folder = emptyProject(context, tarball('platform'), tarball('csr'));
  const source = `
    import csr from '@faultline/csr';
    import { type Outcome, runWithFaults } from '@faultline/platform/faults';
    import { buildSystem } from '@faultline/platform/system';

    const system = await buildSystem('platform/smp', { with: [csr.name] });
    const outcome: Outcome = runWithFaults(system, 'core,at=kmeans1:domainEntry').outcome;
    // @ts-expect-error: the types are real.
    system.image.hash.toFixed?.();
    console.log(outcome);`;
  writeFileSync(join(folder, 'main.ts'), source);
  run(folder, bin(folder, 'tsc'), '--strict', '--module', 'nodenext', '--target', 'es2023', 'main.ts');
  assert.equal(run(folder, process.execPath, 'main.js'), 'degraded\n');
});

test('a git URL gives a faultline with every plugin, whose init makes a package that passes its test', (context) => {
  const folder = emptyProject(context, `git+${pathToFileURL(root)}`);
  const names = plugins.map(({ name }) => name).sort();
  assert.deepEqual(
    faultline(folder, 'list').plugins.map((plugin) => plugin.name),
    names,
  );
  assert.equal(faultline(folder, 'campaign', 'platform/smp', '--with', names.join(), '--samples', '4').samples, 4);

  const plugin = faultline(folder, 'init', 'mine').folder;
  npmInstall(plugin);
  run(plugin, 'npm', 'run', 'typecheck');
  run(plugin, 'npm', 'test');
  assert.equal(faultline(plugin, 'run', 'mine/demo').outcome, 'masked');
});
