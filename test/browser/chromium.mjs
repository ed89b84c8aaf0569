import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'chrome.exe']
const folders = (process.env.PATH ?? '').split(delimiter)

export const executablePath =
  process.env.CHROMIUM_PATH ||
  NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)

export const NO_BROWSER = 'There is no Chromium on PATH or in CHROMIUM_PATH.'

export function launch() {
  if (!executablePath) throw new Error(NO_BROWSER)
  return chromium.launch({ executablePath })
}
