import { markup } from './markup';

export const STYLE = markup`
:root { color-scheme: light dark; --ink: #1c2330; --soft: #566072; --line: #d9dee6; --page: #fff; --well: #f4f6f9;
  --bad: #b3261e; --open: #855700; --good: #19703a; --link: #1a56b0; }
@media screen and (prefers-color-scheme: dark) {
  :root { --ink: #e5e9f0; --soft: #a3adbd; --line: #364050; --page: #151a22; --well: #1e2530;
    --bad: #ff9188; --open: #e9bd5c; --good: #72d394; --link: #8fb8ff; }
}
body { margin: 0 auto; padding: 2rem 1.5rem; max-width: 76rem; background: var(--page); color: var(--ink);
  font: 15px/1.45 system-ui, sans-serif; }
h1 { margin: 0; font-size: 1.7rem; }
h2 { margin: 2.2rem 0 .6rem; font-size: 1.2rem; }
p { margin: .35rem 0; }
a { color: var(--link); }
small, .soft { color: var(--soft); }
small { display: block; font-size: .82rem; }
code, pre { font: .86rem/1.4 ui-monospace, monospace; overflow-wrap: anywhere; }
pre { margin: 0 0 .3rem; padding: .3rem .5rem; background: var(--well); border-radius: 4px; white-space: pre-wrap;
  user-select: all; }
.tiles { display: flex; flex-wrap: wrap; gap: .8rem; margin: 1.2rem 0; }
.tile { flex: 1 1 10rem; padding: .7rem 1rem; border: 1px solid var(--line); border-top: 4px solid; border-radius: 6px; }
.tile b { display: block; font-size: 2rem; line-height: 1.1; }
.note { padding: .5rem .8rem; background: var(--well); border-left: 4px solid var(--open); }
.NONCOMPLIANT { color: var(--bad); }
.UNDECIDED { color: var(--open); }
.COMPLIANT, .GONE { color: var(--good); }
.NA, .EXEMPT { color: var(--soft); }
.result { font-size: .8rem; font-weight: 700; white-space: nowrap; }
.scroll { overflow-x: auto; }
table { width: 100%; min-width: 46rem; border-collapse: collapse; }
th, td { padding: .4rem .6rem; border-bottom: 1px solid var(--line); text-align: left; vertical-align: baseline; }
th { color: var(--soft); font-size: .8rem; }
tr { break-inside: avoid; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.name, th { white-space: nowrap; }
details { margin: .7rem 0; padding: .6rem .9rem; border: 1px solid var(--line); border-radius: 6px; }
details table { table-layout: fixed; }
details th:first-child { width: 7.5rem; }
details th:last-child { width: 32%; }
summary { cursor: pointer; }
ul { margin: .4rem 0; columns: 24rem; }
@media print { body { padding: 0; font-size: 11px; } table { min-width: 0; } }
`;
