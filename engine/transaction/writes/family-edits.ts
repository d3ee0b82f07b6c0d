import type { FamilyChange } from '../../batch.js';
import { EngineError } from '../../errors.js';
import { type FamilyId, type FamilyOptions, noSuchFamily, resolveFamilyOptions } from '../../family.js';
import type { Tree } from '../../tree.js';

/** A family as the transaction's changes leave it. */
interface Edited {
  readonly options: FamilyOptions;
  /** The committed family that has its contents, if any has. */
  readonly contents: FamilyId | undefined;
  readonly dropped: boolean;
}

/** The families that a transaction has created, dropped or altered, and not yet committed. */
export class FamilyEdits {
  private log: { readonly step: number; readonly change: FamilyChange; readonly result: Edited }[] = [];
  private edited = new Map<FamilyId, Edited>();

  constructor(private readonly tree: Tree) {}

  get changes(): FamilyChange[] {
    return this.log.map(({ change }) => change);
  }

  add(change: FamilyChange, step: number): void {
    const result = this.resultOf(change);
    this.log.push({ step, change, result });
    this.edited.set(change.id, result);
  }

  undoAfter(step: number): void {
    this.log = this.log.filter((edit) => edit.step <= step);
    this.edited = new Map(this.log.map(({ change, result }) => [change.id, result]));
  }

  /** Whether no other transaction can know of the family, so that it needs no locks. */
  isPrivate(family: FamilyId): boolean {
    return this.contentsOf(family) !== family;
  }

  isDropped(family: FamilyId): boolean {
    return this.edited.get(family)?.dropped === true;
  }

  contentsOf(family: FamilyId): FamilyId | undefined {
    const edited = this.edited.get(family);
    if (edited?.dropped) throw noSuchFamily(family);
    return edited === undefined ? family : edited.contents;
  }

  optionsOf(family: FamilyId): FamilyOptions | undefined {
    return this.edited.get(family)?.options;
  }

  private resultOf(change: FamilyChange): Edited {
    switch (change.kind) {
      case 'create':
        return { options: change.options, contents: undefined, dropped: false };
      case 'clone':
        if (this.isPrivate(change.source)) throw new EngineError('invalid', 'Only a committed family can be cloned');
        return this.current(change.source);
      case 'rename':
        return this.current(change.id);
      case 'configure': {
        const current = this.current(change.id);
        return { ...current, options: resolveFamilyOptions(change.options, current.options) };
      }
      case 'drop':
        return { ...this.current(change.id), dropped: true };
    }
  }

  private current(family: FamilyId): Edited {
    const contents = this.contentsOf(family);
    const options = this.optionsOf(family) ?? this.tree.newestFamily(family)?.options;
    if (options === undefined) throw noSuchFamily(family);
    return { options, contents, dropped: false };
  }
}
