import pluralize from 'pluralize';

/** Hands out names that GraphQL allows, each once. Whoever asks first keeps the plain one. */
export class Names {
  private readonly taken: Set<string>;

  constructor(reserved: readonly string[] = []) {
    this.taken = new Set(reserved);
  }

  take(wanted: string): string {
    const stem = wanted.replace(/\W/gu, '_').replace(/^_+|^(?=\d)|^$/, '_');
    let name = stem;
    for (let number = 2; this.taken.has(name); number++) name = `${stem.replace(/_$/, '')}_${number}`;
    this.taken.add(name);
    return name;
  }
}

/** `order_items` gives `OrderItem`. */
export function typeNameOf(table: string): string {
  const words = (pluralize.singular(table) || table).split(/[^A-Za-z\d]+/);
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('') || 'Table';
}

export function lowerFirst(name: string): string {
  return name.charAt(0).toLowerCase() + name.slice(1);
}
