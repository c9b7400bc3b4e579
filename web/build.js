// Bundles the page: node build.js PACKAGES OUTPUT, where PACKAGES holds node_modules.

import { cpSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const source = dirname(fileURLToPath(import.meta.url));
const [packages, output] = process.argv.slice(2).map((path) => resolve(path));
const modules = join(packages, 'node_modules');
const esbuild = createRequire(join(packages, 'package.json'))('esbuild');

/** Takes libraries from PACKAGES even if a developer has installed some beside the source. */
const pinnedPackages = {
  name: 'pinned-packages',
  setup(build) {
    build.onResolve({ filter: /^[a-z]/ }, ({ path, kind, resolveDir }) =>
      resolveDir === packages ? undefined : build.resolve(path, { kind, resolveDir: packages }),
    );
  },
};

/** The licence of each library that has code in the bundle. */
function licences(metafile) {
  const inputs = Object.values(metafile.outputs).flatMap((file) => Object.entries(file.inputs));
  const used = inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0);
  const names = new Set(used.flatMap(([path]) => path.match(/node_modules\/([^/]+)/)?.[1] ?? []));
  return [...names].sort().map((name) => {
    const read = (file) => readFileSync(join(modules, name, file), 'utf8');
    const { version, license } = JSON.parse(read('package.json'));
    const file = readdirSync(join(modules, name)).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? read(file) : ''}`;
  });
}

rmSync(output, { recursive: true, force: true });
const { metafile } = await esbuild.build({
  entryPoints: [join(source, 'src/main.js'), join(source, 'styles/app.css')],
  entryNames: 'app',
  outdir: output,
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  metafile: true,
  plugins: [pinnedPackages],
  logLevel: 'warning',
});
cpSync(join(source, 'static'), output, { recursive: true });
writeFileSync(join(output, 'licenses.txt'), licences(metafile).join('\n\n'));
