import { getImpact, type Dependent } from '#contracts';
import { graphlib, layout, type EdgeLabel, type GraphLabel, type NodeLabel } from '@dagrejs/dagre';
import { useMemo, type ReactNode } from 'react';
import { Link } from 'wouter';
import { to } from '../api/address';
import { useRead } from '../api/calls';
import { count } from '../ui/layout';
import { Empty, Loaded } from '../ui/states';
import { Table } from '../ui/table';
import type { EntityProps } from './entity';
import { EntityLink, Owner, typeName } from './names';

const MAX_NODES = 40;
const NODE = { width: 112, height: 30 };

export default function Impact({ place, id }: EntityProps): ReactNode {
  return (
    <Loaded query={useRead(getImpact, { ...place, entity: id })}>
      {({ dependents }) =>
        dependents.length === 0 ? (
          <Empty>Nothing depends on {id}.</Empty>
        ) : (
          <>
            <Graph {...{ place, id, dependents }} />
            <Table
              label="Dependents"
              rows={dependents}
              empty=""
              columns={[
                ['Entity', ({ type, code }) => <EntityLink place={place} id={`${type}:${code}`} />],
                ['Type', ({ type }) => typeName(type)],
                ['Through', ({ path }) => path.join(' → '), 'mono'],
                ['Library', ({ library }) => <Owner library={library} seenFrom={place.library} />],
              ]}
            />
          </>
        )
      }
    </Loaded>
  );
}

/** The shortest paths, as a tree from left to right. The nearest dependents are drawn first. */
function draw(
  id: string,
  dependents: readonly Dependent[],
): graphlib.Graph<GraphLabel, NodeLabel, EdgeLabel> {
  const graph = new graphlib.Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ rankdir: 'LR', nodesep: 10, ranksep: 70, marginx: 4, marginy: 4 });
  graph.setNode(id, { ...NODE });
  for (const { path } of dependents.toSorted((a, b) => a.path.length - b.path.length).slice(0, MAX_NODES)) {
    path.forEach((node, at) => {
      const before = path[at - 1];
      graph.setNode(node, { ...NODE });
      if (before !== undefined) graph.setEdge(before, node, {});
    });
  }
  layout(graph);
  return graph;
}

function Graph({
  place,
  id,
  dependents,
}: EntityProps & { readonly dependents: readonly Dependent[] }): ReactNode {
  const graph = useMemo(() => draw(id, dependents), [id, dependents]);
  const { width, height } = graph.graph();
  const centre = (node: string): { x: number; y: number } => ({
    x: graph.node(node).x ?? 0,
    y: graph.node(node).y ?? 0,
  });
  const programs = dependents.filter(({ type }) => type === 'P').length;
  return (
    <figure className="graph">
      <svg width={width} height={height} role="group" aria-label={`What depends on ${id}`}>
        {graph.edges().map(({ v, w }) => {
          const [from, end] = [centre(v), centre(w)];
          const [left, right] = [from.x + NODE.width / 2, end.x - NODE.width / 2];
          const middle = (left + right) / 2;
          return (
            <path
              key={`${v} ${w}`}
              d={`M${left} ${from.y} C${middle} ${from.y} ${middle} ${end.y} ${right} ${end.y}`}
            />
          );
        })}
        {graph.nodes().map((node) => {
          const { x, y } = centre(node);
          return (
            <Link
              key={node}
              href={to.entity(place, node, node === id ? '' : 'impact')}
              className={node === id ? 'origin' : `type-${node.charAt(0)}`}
            >
              <rect x={x - NODE.width / 2} y={y - NODE.height / 2} {...NODE} rx={6} />
              <text x={x} y={y + 4} textAnchor="middle">
                {node}
              </text>
            </Link>
          );
        })}
      </svg>
      <figcaption>
        {count(dependents.length, 'dependent')}, with {count(programs, 'program')}.
        {dependents.length > MAX_NODES && ` The nearest ${MAX_NODES} are drawn; the table has them all.`}
      </figcaption>
    </figure>
  );
}
