import type { ListSettings } from '../core/list.js'
import type { Page } from '../core/page.js'

/** The last page's number, or `null` without a count. */
export const maxPage = ({ pages }: Page, list: ListSettings): number | null =>
  pages === null ? null : list.firstPage + Math.max(0, pages - 1)

export const isName = (value: unknown): boolean => typeof value === 'string' && value !== ''

export const isNameOrFunction = (value: unknown): boolean => isName(value) || typeof value === 'function'

/** What a reply adds when its total is capped or estimated. */
export const inexact = ({ total, exact }: Page): { total_exact: false } | undefined =>
  total === null || exact ? undefined : { total_exact: false }
