const { createGrid, themeQuartz } = window.agGrid

const formatted = (decimals) => {
  const { format } = new Intl.NumberFormat('en', { minimumFractionDigits: decimals, maximumFractionDigits: decimals })
  // A row that is still loading has no values.
  return { type: 'numericColumn', valueFormatter: ({ value }) => (value === undefined ? '' : format(value)) }
}

const COLUMNS = [
  { field: 'name', headerName: 'Place', flex: 2, minWidth: 112 },
  { field: 'country', flex: 1.6, minWidth: 88 },
  { field: 'population', ...formatted(0), sortingOrder: ['desc', 'asc'], minWidth: 118 },
  { field: 'region' },
  { field: 'latitude', ...formatted(2) },
  { field: 'longitude', ...formatted(2) },
]

/** From `-population,name` to the grid's column state. */
const toColumnState = (sort) =>
  sort.split(',').map((key, sortIndex) => ({
    colId: key.replace(/^-/, ''),
    sort: key.startsWith('-') ? 'desc' : 'asc',
    sortIndex,
  }))

/** From the grid's column state to `-population,name`. */
const toSort = (columns) =>
  columns
    .filter(({ sort }) => sort)
    .sort((a, b) => a.sortIndex - b.sortIndex)
    .map(({ colId, sort }) => (sort === 'desc' ? `-${colId}` : colId))
    .join(',')

/** A grid that loads its rows as they scroll into view. `onSort` is told when the user sorts it. */
export function createPlaceGrid(element, onSort) {
  const grid = createGrid(element, {
    theme: themeQuartz.withParams({ accentColor: '#0b62c4', fontFamily: 'inherit', cellHorizontalPadding: 10 }),
    columnDefs: COLUMNS,
    defaultColDef: { flex: 1, minWidth: 104, sortingOrder: ['asc', 'desc'] },
    rowHeight: 36,
    headerHeight: 40,
    rowModelType: 'infinite',
    maxBlocksInCache: 20,
    blockLoadDebounceMillis: 30,
    localeText: { noRowsToShow: 'Nothing here. Try fewer letters or fewer filters.' },
    // Arrows move between cells. Tab leaves the grid, or it would take 800,000 presses to get past it.
    tabToNextCell: () => false,
    tabToNextHeader: () => false,
    focusGridInnerElement() {
      grid.setFocusedHeader('name')
      return true
    },
    onSortChanged: ({ source }) => source === 'uiColumnSorted' && onSort(toSort(grid.getColumnState())),
  })

  return {
    sort: () => toSort(grid.getColumnState()),
    /** With no `sort`, no column has an arrow, and the server chooses the order. */
    show(datasource, sort) {
      grid.applyColumnState({ state: sort ? toColumnState(sort) : [], defaultState: { sort: null } })
      grid.setGridOption('datasource', datasource)
    },
  }
}
