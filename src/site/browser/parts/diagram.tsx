import { Graph, layout } from "@dagrejs/dagre";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

export interface Box {
  id: string;
  height: number;
  content: JSX.Element;
}

export interface Arrow {
  from: string;
  to: string;
}

interface Point {
  x: number;
  y: number;
}

/** The numbers of the boxes at the two ends of an arrow. */
interface Edge {
  v: string;
  w: string;
}

const WIDTH = 208;

/** A curve through the points that leaves and enters each of them level. */
function curveThrough(points: Point[]): string {
  const steps = points.map(({ x, y }, index) => {
    const before = points[index - 1];
    const middle = before && (before.x + x) / 2;
    return before ? `C${middle} ${before.y} ${middle} ${y} ${x} ${y}` : `M${x} ${y}`;
  });
  return steps.join("");
}

/** Boxes from left to right, with arrows between them. The box `focus` is kept in view. */
export function Diagram({ boxes, arrows, focus }: { boxes: Box[]; arrows: Arrow[]; focus: string }): JSX.Element {
  // The layout keeps its nodes in plain objects, so they go by numbers and not by names from the source.
  const numbers = new Map(boxes.map(({ id }, index) => [id, `${index}`]));
  const graph = new Graph();
  graph.setGraph({ rankdir: "LR", nodesep: 10, edgesep: 6, ranksep: 68, marginx: 32, marginy: 20 });
  for (const { id, height } of boxes.toReversed()) graph.setNode(`${numbers.get(id)}`, { width: WIDTH, height });
  // The layout puts the last arrow on top.
  for (const { from, to } of arrows.toReversed()) graph.setEdge(`${numbers.get(from)}`, `${numbers.get(to)}`, {});
  layout(graph);
  const centreOf = (id: string): Point => graph.node(`${numbers.get(id)}`);
  const { width, height } = graph.graph();

  const pathOf = ({ v, w }: Edge): string => {
    const start: Point = graph.node(v);
    const end: Point = graph.node(w);
    const side = end.x > start.x ? WIDTH / 2 : -WIDTH / 2;
    // An arrow that skips a step has every other point in that step's row of boxes, in a gap that is left for it.
    const gaps = (graph.edge(v, w).points as Point[]).slice(2, -2).filter((_, index) => index % 2 === 0);
    return curveThrough([
      { x: start.x + side, y: start.y },
      ...gaps.flatMap(({ x, y }) => [
        { x: x - side, y },
        { x: x + side, y },
      ]),
      { x: end.x - side, y: end.y },
    ]);
  };

  const frame = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const { clientWidth = 0, clientHeight = 0 } = frame.current ?? {};
    const { x, y } = centreOf(numbers.has(focus) ? focus : `${boxes[0]?.id}`);
    frame.current?.scrollTo(x - clientWidth / 2, y - clientHeight / 2);
  }, [focus, width, height]);

  return (
    <div class="diagram" ref={frame}>
      <div style={{ width: `${width}px`, height: `${height}px` }}>
        <svg width={width} height={height} aria-hidden="true">
          <marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" markerHeight="6" orient="auto">
            <path d="M0 0l8 4-8 4z" />
          </marker>
          {graph.edges().map((edge: Edge) => (
            <path key={`${edge.v} ${edge.w}`} class="arrow" d={pathOf(edge)} marker-end="url(#arrow)" />
          ))}
        </svg>
        {boxes.map((box) => {
          const { x, y } = centreOf(box.id);
          const place = {
            left: `${x - WIDTH / 2}px`,
            top: `${y - box.height / 2}px`,
            width: `${WIDTH}px`,
            height: `${box.height}px`,
          };
          return (
            <div key={box.id} class="box" style={place}>
              {box.content}
            </div>
          );
        })}
      </div>
    </div>
  );
}
