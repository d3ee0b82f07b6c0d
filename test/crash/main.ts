/** `npm run test:crash -- [kills]` */
import { runBank } from './bank.js';

await runBank(Number(process.argv[2] ?? 100), (kills, transfers) =>
  console.log(`kill ${kills}: all ${transfers} transfers are there, and the indexes agree`),
);
