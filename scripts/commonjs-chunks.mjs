import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { build, transform } from 'esbuild';
import { FILE_URL } from './bundles.mjs';

/**
 * Builds a bundle that is split into chunks, and writes each as CommonJS, which esbuild cannot split by itself.
 * A call loads some forty chunks, and Node loads CommonJS much more quickly than modules.
 */
export async function buildAsCommonJs(options) {
  const { outputFiles } = await build({
    ...options,
    banner: {},
    outExtension: { '.js': '.cjs' },
    write: false,
  });
  await Promise.all(
    outputFiles.map(async ({ path, text }) => {
      const { code } = await transform(text, {
        format: 'cjs',
        target: options.target,
        minifyWhitespace: true,
        supported: { 'dynamic-import': false },
        define: { 'import.meta.url': '__fileUrl' },
        banner: `'use strict';${text.includes('import.meta.url') ? FILE_URL : ''}`,
      });
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, code);
    }),
  );
}
