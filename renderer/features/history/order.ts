/** As in Files: sub-2 comes before sub-10. */
export const inNaturalOrder: (a: string, b: string) => number = new Intl.Collator('en', { numeric: true })
  .compare;
