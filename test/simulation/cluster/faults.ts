/** What goes wrong. Each fault takes its time, and undoes itself. */
import { sleep } from '../../../engine/index.js';
import { slotKey } from '../../../replication/log/segment.js';
import type { SimulatedMachine } from '../../support/simulated-cluster.js';
import type { Story } from './story.js';

export type Fault = (story: Story) => Promise<void>;
type Sleeper = 'primary' | 'candidate' | 'replica';

const MAX_FAULT_MS = 5000;
const MAX_SLEEP_MS = 12_000;
const REQUESTS_IN_A_TAKEOVER = 20;

const ignore = (): void => {};
const awhile = (story: Story): Promise<void> => story.wait(story.random() * MAX_FAULT_MS);

/** Half of all faults strike the primary. */
function victim(story: Story): SimulatedMachine {
  return (story.random() < 0.5 ? story.inRole('primary')[0] : undefined) ?? story.pick(story.machines);
}

async function crash(story: Story): Promise<void> {
  const machine = victim(story);
  story.kill(machine, story.pick(['process', 'power', 'disk'] as const));
  await (story.random() < 0.5 ? story.wait(10) : awhile(story));
  story.boot(machine);
}

/** The process dies again in the middle of its start. */
async function crashTwice(story: Story): Promise<void> {
  const machine = victim(story);
  for (let crashes = 0; crashes < 2; crashes++) {
    story.kill(machine, story.pick(['process', 'power'] as const));
    story.boot(machine);
    await story.wait(story.random() * 400);
  }
}

async function pause(story: Story): Promise<void> {
  const machine = victim(story);
  machine.pause();
  await awhile(story);
  machine.resume();
}

async function cutFromBucket(story: Story): Promise<void> {
  const machines = story.random() < 0.3 ? story.machines : [victim(story)];
  for (const { link } of machines) link.isCut = true;
  await awhile(story);
  for (const { link } of machines) link.isCut = false;
}

async function cutFromPeers(story: Story): Promise<void> {
  const machine = victim(story);
  machine.isUnreachable = true;
  await awhile(story);
  machine.isUnreachable = false;
}

/** People promote replicas while the primary is well, sometimes two at once. */
async function rashPromotion(story: Story): Promise<void> {
  for (const machine of story.inRole('replica')) if (story.random() < 0.7) machine.promote({}).catch(ignore);
  await story.wait(1000);
}

async function switchOver(story: Story): Promise<void> {
  await story.controllers[0].switchOver().then(() => story.tally.switchovers++, ignore);
}

/** Manifests appear that cover no new commit, and then the power fails. */
async function compactAndCrash(story: Story): Promise<void> {
  const machine = victim(story);
  const engine = machine.node?.engine;
  for (const { id } of engine?.families() ?? []) engine?.compact(id).catch(ignore);
  await story.wait(story.random() * 500);
  story.kill(machine, 'power');
  story.boot(machine);
}

async function restart(story: Story): Promise<void> {
  const machine = victim(story);
  await Promise.race([machine.node?.close(), awhile(story)]);
  story.kill(machine, 'process');
  story.boot(machine);
}

/** A node sleeps while another takes over, and until the slot that it would use next has been collected. */
export function sleepThroughFailover(role: Sleeper): Fault {
  return async (story) => {
    const { auditor, store, clock } = story;
    const [sleeper] = story.inRole(role === 'primary' ? role : 'replica');
    if (sleeper === undefined) return;
    if (role === 'candidate') await pauseInTakeover(story, sleeper);
    else sleeper.pause();
    if (sleeper.node?.status().role !== role) return sleeper.resume();

    const { epoch } = auditor.position;
    const isCollected = (slot: number): boolean =>
      slot < auditor.newest!.position.slot && !store.objects.has(slotKey(slot));
    let slotOfSuccessor: number | undefined;
    for (const untilMs = clock.now() + MAX_SLEEP_MS; clock.now() < untilMs; await story.wait(500)) {
      if (auditor.position.epoch === epoch) story.inRole('replica').at(0)?.promote({}).catch(ignore);
      else if (isCollected((slotOfSuccessor ??= auditor.position.slot))) {
        story.tally.sleepers[role]++;
        break;
      }
    }
    sleeper.resume();
  };
}

/** Stops the machine just before one of the requests that a takeover makes. */
async function pauseInTakeover(story: Story, machine: SimulatedMachine): Promise<void> {
  const { link } = machine;
  let requestsLeft = Math.floor(story.random() * REQUESTS_IN_A_TAKEOVER);
  link.onRequest = () => {
    if (machine.node?.status().role !== 'candidate' || requestsLeft-- !== 0) return;
    machine.pause();
    return sleep(link.clock, 0);
  };
  machine.promote({}).catch(ignore);
  await story.wait(500);
  link.onRequest = undefined;
}

export const FAULTS: readonly Fault[] = [
  crash,
  crash,
  compactAndCrash,
  crashTwice,
  pause,
  cutFromBucket,
  cutFromPeers,
  rashPromotion,
  switchOver,
  restart,
  sleepThroughFailover('primary'),
  sleepThroughFailover('candidate'),
  sleepThroughFailover('replica'),
];
