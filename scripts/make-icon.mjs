// Writes media/icon.png, drawn by Chromium: two classes of points, and the boundary that a model has learned.
import { chromium } from 'playwright-core';
import { load } from '../test/editor/bundle.mjs';
import { ROOT } from './processes.mjs';

const SIZE = 256;
const dot = ([x, y]) => `<circle cx="${x}" cy="${y}" r="15" fill="#56b4e9"/>`;
const square = ([x, y]) => `<rect x="${x - 14}" y="${y - 14}" width="28" height="28" rx="6" fill="#f0a92e"/>`;
// prettier-ignore
const svg = `<svg width="${SIZE}" height="${SIZE}" viewBox="0 0 256 256">
  <rect width="256" height="256" rx="52" fill="#14284b"/>
  ${[[58, 66], [112, 52], [52, 124]].map(dot).join('')}
  ${[[198, 190], [144, 204], [204, 132]].map(square).join('')}
  <path d="M44 200C140 200 116 56 212 56" fill="none" stroke="#fff" stroke-width="16" stroke-linecap="round"/>
</svg>`;

process.chdir(ROOT);
const { findChromium } = await load('install', "export * from './test/editor/harness/install';");
const browser = await chromium.launch({ executablePath: findChromium() });
const page = await browser.newPage();
await page.setContent(svg);
await page.locator('svg').screenshot({ path: 'media/icon.png', omitBackground: true });
await browser.close();
