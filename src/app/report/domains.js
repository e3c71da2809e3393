// The grids of domains, the slider through the steps, and the reason for a removed value.
const MOST_LISTED_VALUES = 24n;
const MOST_PIECES = 40;
const MOST_CHAIN_STEPS = 60;

function toRanges(ends) {
  const ranges = [];
  for (let k = 0; k < ends.length; k += 2) ranges.push([BigInt(ends[k]), BigInt(ends[k + 1])]);
  return ranges;
}

const cells = data.arrays.flatMap((array) => array.cells.filter(Boolean).map((cell) => {
  return Object.assign(cell, {
    type: array.type,
    labels: array.valueLabels,
    first: array.firstLabel,
    domain: toRanges(cell.domain)
  });
}));
const cellOf = new Map(cells.slice().reverse().map((cell) => [cell.id, cell]));
for (const step of data.steps) step.gone = toRanges(step.gone ?? []);

function valueText(cell, value) {
  if (value === LIMIT || value === -LIMIT) return value > 0n ? '∞' : '−∞';
  if (cell.type === BOOLEAN) return value ? 'true' : 'false';
  return (cell.type === SYMBOL ? data.symbols[Number(value)] :
                                 cell.labels[Number(value) - cell.first]) ??
      String(value);
}

function rangeText(cell, [low, high]) {
  return low === high ? valueText(cell, low) : `${valueText(cell, low)}..${valueText(cell, high)}`;
}

function lossText(cell, gone) {
  const listed = gone.slice(0, 8).map((range) => rangeText(cell, range));
  return `${cell.name} loses ${listed.join(', ')}${gone.length > 8 ? ', …' : ''}`;
}

function stepText(step) {
  const cell = cellOf.get(step.id);
  const opening = step.kind === SUPPOSED ? 'suppose ' : step.kind === CONCLUDED ? 'so ' : '';
  return opening + (step.text || (cell ? lossText(cell, step.gone) : 'contradiction'));
}

function stepView(number) {
  const step = data.steps[number];
  const view = make('li', '', make('b', '', stepText(step)));
  view.value = number + 1;
  view.style.marginLeft = `${12 * step.depth}px`;
  if (step.from.length) view.append(` from ${step.from.map((k) => k + 1).join(', ')}`);
  if (step.kind === SEARCHED) view.append(` by ${data.unlistedCause}`);
  for (const row of step.by.slice(0, 10)) {
    view.append(make('div', '', ...constraintView(data.constraints[row])));
  }
  if (step.kind === INFERRED && !step.by.length && !step.from.length) {
    view.append(' by the declarations');
  }
  return view;
}

function showWhy(heading, last) {
  const chain = new Set([last]);
  for (const number of chain) data.steps[number].from.forEach((premise) => chain.add(premise));
  const numbers = [...chain].sort((a, b) => a - b);
  const skipped = numbers.splice(0, Math.max(0, numbers.length - MOST_CHAIN_STEPS)).length;
  find('#why div')
      .replaceChildren(
          make('p', '', heading, skipped ? ` (after ${counted(skipped, 'earlier step')})` : ''),
          make('ol', '', ...numbers.map(stepView)));
}

// The steps in force after `count` of them, by variable. A conclusion takes back its supposition.
function stepsInForce(count) {
  const inForce = [];
  const marks = [];
  data.steps.slice(0, count).forEach((step, number) => {
    if (step.kind === SUPPOSED) marks.push(inForce.length);
    if (step.kind === CONCLUDED) inForce.length = marks.pop();
    inForce.push(number);
  });
  const byVariable = new Map(cells.map((cell) => [cell.id, []]));
  for (const number of inForce) byVariable.get(data.steps[number].id)?.push(number);
  return byVariable;
}

// The domain in ranges, each with the step that removed it, if one did.
function piecesOf(cell, numbers) {
  let pieces = cell.domain.map((range) => ({range}));
  for (const number of numbers) {
    for (const [from, to] of data.steps[number].gone) {
      pieces = pieces.flatMap((piece) => {
        const [low, high] = piece.range;
        if (piece.step !== undefined || to < low || from > high) return [piece];
        return [
          {range: [low, from - 1n]},
          {range: [from > low ? from : low, to < high ? to : high], step: number},
          {range: [to + 1n, high]},
        ].filter(({range}) => range[0] <= range[1]);
      });
    }
  }
  const size = cell.domain.reduce((total, [low, high]) => total + high - low + 1n, 0n);
  if (size > MOST_LISTED_VALUES && cell.type === INTEGER) return pieces;
  return pieces.flatMap(
      ({range: [low, high], step}) => Array.from(
          {length: Math.min(Number(high - low) + 1, MOST_PIECES + 1)},
          (_, k) => ({range: [low + BigInt(k), low + BigInt(k)], step})));
}

function drawCell(cell, numbers) {
  const chosen = cell.value === undefined ? undefined : BigInt(cell.value);
  const pieces = piecesOf(cell, numbers);
  const views = pieces.slice(0, MOST_PIECES).map(({range, step}) => {
    const text = rangeText(cell, range);
    if (step === undefined) {
      return make('span', range.every((end) => end === chosen) ? 'value chosen' : 'value', text);
    }
    const button = make('button', 'value gone', text);
    button.onclick = () => showWhy(`${cell.name} cannot be ${text}:`, step);
    return button;
  });
  if (pieces.length > MOST_PIECES) views.push('…');
  if (chosen !== undefined && !views.some((view) => view.className === 'value chosen')) {
    views.push(make('span', 'value chosen', `= ${valueText(cell, chosen)}`));
  }
  cell.view.replaceChildren(...views);
}

function cellView(cell) {
  if (!cell) return make('td', '');
  cell.view = make('td', '');
  cell.view.title = cell.name;
  return cell.view;
}

// The last axis runs across, and all others down.
function gridView(array) {
  const label = (axis, index) => array.axisLabels[axis]?.[index - 1] ?? index;
  const [first, last] = array.axes.at(-1);
  const width = last - first + 1;
  const columns = Array.from({length: Math.min(width, array.cells.length)}, (_, k) => first + k);
  const table = make(
      'table', '',
      make(
          'tr', '', make('th', ''),
          ...columns.map((k) => make('th', '', label(array.axes.length - 1, k)))));
  for (let start = 0; start < array.cells.length; start += width) {
    let rest = start / width;
    const indices = array.axes.slice(0, -1).reverse().map(([low, high]) => {
      const index = low + rest % (high - low + 1);
      rest = Math.floor(rest / (high - low + 1));
      return index;
    });
    table.append(make(
        'tr', '',
        make('th', '', indices.reverse().map((index, axis) => label(axis, index)).join(', ')),
        ...array.cells.slice(start, start + width).map(cellView)));
  }
  return table;
}

function showStep(count) {
  const inForce = stepsInForce(count);
  const step = data.steps[count - 1];
  for (const cell of cells) {
    const numbers = inForce.get(cell.id);
    if (cell.drawn !== (cell.drawn = numbers.join())) drawCell(cell, numbers);
    cell.view.classList.toggle('changed', cell.id === step?.id);
  }
  find('#slider').value = count;
  find('#position').textContent = `step ${count} of ${data.steps.length}`;
  find('#current')
      .replaceChildren(
          ...(step ? [make('b', '', stepText(step)), ' '] : ['As declared.']),
          ...(step?.by.length ?
                  [
                    make('span', 'faint', 'by '),
                    ...constraintView(data.constraints[step.by[0]]).flatMap((part) => [part, ' '])
                  ] :
                  []));
  document.dispatchEvent(new CustomEvent('step', {detail: step}));
}

// This is about how much room a cell's values take, with some of them struck out.
function charactersOf(cell) {
  const texts = piecesOf(cell, []).slice(0, MOST_PIECES).map(({range}) => rangeText(cell, range));
  const room = texts.reduce((sum, text) => sum + Math.max(text.length, 2) + 1.3, 0);
  return Math.min(texts.some((text) => text.includes('..')) ? 2.5 * room + 4 : room, 60);
}

function widen(table, property, characters) {
  const before = parseFloat(table.style.getPropertyValue(property)) || 0;
  if (characters > before) table.style.setProperty(property, `${characters}ch`);
}

// Single variables and the cells of a list stand in columns, each with its name.
let listTable = null;
for (const array of data.arrays) {
  if (array.axes.length > 1) {
    find('#arrays').append(make('h3', '', array.name), gridView(array));
    listTable = null;
    continue;
  }
  if (!listTable || array.axes.length) {
    find('#arrays').append(
        make('h3', '', array.axes.length ? array.name : ''), listTable = make('table', 'list'));
  }
  for (const cell of array.cells.filter(Boolean)) {
    listTable.append(make('tr', '', make('th', '', cell.name), cellView(cell)));
    widen(listTable, '--name', Math.min(cell.name.length, 40));
    widen(listTable, '--values', charactersOf(cell));
  }
  if (array.axes.length) listTable = null;
}

find('#slider').max = data.steps.length;
find('#slider').oninput = (event) => showStep(Number(event.target.value));
find('#before').onclick = () => showStep(0);
find('#after').onclick = () => showStep(data.steps.length);

const lastStep = data.steps.at(-1);
if (lastStep && (lastStep.id === undefined || data.constraints.some((each) => each.marked))) {
  showWhy('The steps that matter:', data.steps.length - 1);
} else {
  find('#why div')
      .append(make(
          'p', 'faint',
          lastStep ? 'Click a value that is struck out to see why it is gone.' :
                     'No value was removed.'));
}
