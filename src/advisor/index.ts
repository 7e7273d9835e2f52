export { type AdviceOptions, adviseList } from './advise.js'
export type { Advice, Finding } from './findings.js'
export { type SuggestedList, suggestList } from './suggest.js'
