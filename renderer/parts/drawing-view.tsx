import { type CSSProperties, createElement, type KeyboardEvent, type ReactNode } from 'react';
import { attributesOf, type Drawing, type Shape } from '../../core/drawing/drawing.ts';

interface Props {
  drawing: Drawing;
  /** Called with the id of a shape's target. */
  onChoose?(id: string): void;
  className?: string;
  style?: CSSProperties;
}

function elementOf(shape: Shape, key: number, onChoose: Props['onChoose']): ReactNode {
  const attributes = Object.entries(attributesOf(shape, (tone) => `var(--${tone})`)).map(([name, value]) => [
    name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase()),
    value,
  ]);
  const props = { key, ...Object.fromEntries(attributes) };
  if (shape.kind === 'text') return createElement('text', props, shape.text);
  const { target } = shape;
  if (!target || !onChoose) return createElement('path', props);
  return createElement('path', {
    ...props,
    role: 'button',
    tabIndex: 0,
    'aria-label': target.label,
    onClick: () => onChoose(target.id),
    onKeyDown: (event: KeyboardEvent) => (event.key === 'Enter' || event.key === ' ') && onChoose(target.id),
  });
}

export function DrawingView({ drawing: { title, box, shapes }, onChoose, className = '', style }: Props): ReactNode {
  return (
    <svg
      className={`drawing ${className}`}
      style={style}
      viewBox={`${box.x} ${box.y} ${box.width} ${box.height}`}
      role={onChoose ? 'group' : 'img'}
      aria-label={title}
    >
      {shapes.map((shape, index) => elementOf(shape, index, onChoose))}
    </svg>
  );
}
