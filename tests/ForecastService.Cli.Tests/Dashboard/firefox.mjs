// Chooses a file in Firefox, and saves what the dashboard makes of it. Playwright drives only a Firefox of its own making.
// node firefox.mjs FIREFOX URL FILE FOLDER
import { existsSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as wait } from "node:timers/promises";
import puppeteer from "puppeteer-core";

const [executablePath, url, file, folder] = process.argv.slice(2), PATIENCE = 120_000;
const browser = await puppeteer.launch({
  browser: "firefox",
  executablePath,
  timeout: PATIENCE,
  extraPrefsFirefox: { "browser.download.folderList": 2, "browser.download.dir": folder, "browser.download.alwaysOpenPanel": false },
});
try {
  const page = await browser.newPage(), saved = join(folder, `${basename(file, ".csv")}-corrected.csv`);
  page.setDefaultTimeout(PATIENCE);
  await page.goto(url);
  await (await page.waitForSelector(".drop input")).uploadFile(file);
  await (await page.waitForSelector("::-p-xpath(//button[.='Download CSV'])")).click();

  // Firefox holds the name with an empty file until the download is whole.
  const deadline = Date.now() + PATIENCE;
  while (!(existsSync(saved) && statSync(saved).size > 0) && Date.now() < deadline) await wait(100);
  console.log(await page.$eval(".lead", lead => lead.textContent));
} finally {
  await browser.close();
}
