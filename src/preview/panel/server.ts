import type { Message } from '../../messages/message.ts'

/** What the server knows of the page that the panel is in. */
export interface PageReport {
  source: string
  isGenerated: boolean
  /** The templates and includes that it used. */
  files: string[]
  messages: Message[]
  keywords: string[]
}

async function ask<Answer>(route: string, init: RequestInit = {}): Promise<Answer> {
  const script = [...document.scripts].find(({ src }) => src === import.meta.url)
  const { page = '', token = '' } = script?.dataset ?? {}
  const url = new URL(`${route}?${new URLSearchParams({ page })}`, import.meta.url)
  // Under a page's `no-referrer` policy the browser would hide the origin, which the server checks.
  const response = await fetch(url, {
    ...init,
    headers: { 'X-Htmledit-Token': token },
    referrerPolicy: 'same-origin',
  })
  const answer = await response.json()
  if (!response.ok) throw new Error(answer.error)
  return answer
}

export function fetchReport(): Promise<PageReport> {
  return ask('report')
}

/** Gives the list as it was saved: trimmed, and without repeats. */
export async function putKeywords(keywords: string[]): Promise<string[]> {
  const init = { method: 'PUT', body: JSON.stringify(keywords), keepalive: true }
  return (await ask<{ keywords: string[] }>('keywords', init)).keywords
}
