/* global document */

/**
 * @typedef {{ line: number, column: number }} Position
 * @typedef {Position & { name?: string, length: number, value: string, input: boolean, attributes: string[] }} Cell
 * @typedef {Position & { name: string, height: number, width: number, cells: Cell[] }} Window
 * @typedef {{ id: string, turn: number, state: string, screen: string, lines: number, columns: number, cursor: Position, keys: string[], cells: Cell[], window?: Window }} View
 */

/** A screen of cells, whose input fields are typed over as on a terminal. */
export class Grid {
  /** @type {Map<HTMLInputElement, Cell>} */
  #inputs = new Map();
  /** @type {HTMLInputElement | undefined} */
  #focused;
  #inserting = false;

  /** @param {HTMLElement} element */
  constructor(element) {
    this.element = element;
    element.addEventListener('focusin', ({ target }) => (this.#focused = target));
    element.addEventListener('beforeinput', (event) => this.#typeOver(event));
    element.addEventListener('keydown', (event) => this.#move(event));
  }

  /** @param {View} view */
  draw({ turn, screen, lines, columns, cells, window, cursor }) {
    this.#inputs.clear();
    this.#focused = undefined;
    fill(this.element, lines, columns, this.#nodes(cells, { line: 1, column: 1 }));
    if (window) {
      const box = document.createElement('div');
      box.className = 'window';
      box.setAttribute('role', 'dialog');
      box.setAttribute('aria-label', window.name);
      box.style.gridArea = `${window.line} / ${window.column} / span ${window.height} / span ${window.width}`;
      fill(box, window.height, window.width, this.#nodes(window.cells, window));
      this.element.append(box);
    }
    Object.assign(this.element.dataset, { turn, screen });
    const inputs = [...this.#inputs];
    const under = ([, cell]) =>
      cell.line === cursor.line && cell.column <= cursor.column && cursor.column < cell.column + cell.length;
    const [input, cell] = inputs.find(under) ?? inputs[0] ?? [];
    if (input) place(input, cell.line === cursor.line ? cursor.column - cell.column : 0);
  }

  /** @returns {{ fields: Record<string, string>, cursor?: Position }} What was changed, and where the cursor is. */
  read() {
    const changed = [...this.#inputs].filter(([input, { value }]) => input.value.trimEnd() !== value);
    const fields = Object.fromEntries(changed.map(([input, { name }]) => [name, input.value.trimEnd()]));
    const cell = this.#inputs.get(this.#focused);
    const offset = cell ? Math.min(this.#focused.selectionStart, cell.length - 1) : 0;
    return { fields, cursor: cell && { line: cell.line, column: cell.column + offset } };
  }

  /** @param {string | undefined} name */
  focus(name) {
    const input = [...this.#inputs.keys()].find((each) => each.name === name);
    if (input) place(input, 0);
  }

  /** @param {Cell[]} cells @param {Position} corner @returns {HTMLElement[]} In reading order. */
  #nodes(cells, corner) {
    return cells
      .toSorted((a, b) => a.line - b.line || a.column - b.column)
      .map((cell) => {
        const { name, line, column, length, value, attributes } = cell;
        const node = document.createElement(cell.input ? 'input' : 'span');
        node.className = ['cell', ...attributes].join(' ');
        node.style.gridArea = `${line - corner.line + 1} / ${column - corner.column + 1} / span 1 / span ${length}`;
        if (name) node.dataset.field = name;
        if (name?.startsWith('ERMSG') && value) node.setAttribute('role', 'alert');
        if (!cell.input) return Object.assign(node, { textContent: value });
        const type = attributes.includes('hidden') ? 'password' : 'text';
        Object.assign(node, { name, value, type, maxLength: length, spellcheck: false, autocomplete: 'off' });
        node.setAttribute('aria-label', name);
        this.#inputs.set(node, cell);
        return node;
      });
  }

  /** @param {InputEvent} event */
  #typeOver(event) {
    const { target: input, data, inputType } = event;
    if (this.#inserting || data === null || !['insertText', 'insertFromPaste'].includes(inputType)) return;
    event.preventDefault();
    const from = Math.min(input.selectionStart, input.maxLength - 1);
    const text = data.replace(/\s/g, ' ').slice(0, input.maxLength - from);
    input.setRangeText(text, from, Math.max(input.selectionEnd, from + text.length), 'end');
  }

  /** @param {KeyboardEvent} event Tab and the vertical arrows go from field to field, End erases the rest of one, and Escape leaves the screen for the keys. */
  #move(event) {
    const inputs = [...this.#inputs.keys()];
    const here = this.#inputs.get(event.target);
    const down = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    let next;
    if (event.key === 'Insert') this.#inserting = !this.#inserting;
    else if (event.key === 'End' && here)
      event.target.value = event.target.value.slice(0, event.target.selectionStart);
    else if (event.key === 'Escape') document.querySelector('#keys button')?.focus();
    else if (event.key === 'Tab')
      next = inputs.at((inputs.indexOf(event.target) + (event.shiftKey ? -1 : 1)) % inputs.length);
    else if (down && here) {
      const distance = ([, { line, column }]) =>
        (line - here.line) * down * 1000 + Math.abs(column - here.column);
      const beyond = [...this.#inputs].filter(([, { line }]) => (line - here.line) * down > 0);
      next = beyond.sort((a, b) => distance(a) - distance(b))[0]?.[0];
    }
    if (!next) return;
    event.preventDefault();
    place(next, 0);
  }
}

/** @param {HTMLElement} element @param {number} lines @param {number} columns @param {HTMLElement[]} nodes */
function fill(element, lines, columns, nodes) {
  element.style.setProperty('--lines', String(lines));
  element.style.setProperty('--columns', String(columns));
  element.replaceChildren(...nodes);
}

/** @param {HTMLInputElement} input @param {number} offset */
function place(input, offset) {
  input.focus();
  input.setSelectionRange(Math.max(0, offset), Math.max(0, offset));
}
