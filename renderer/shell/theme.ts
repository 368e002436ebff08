import {
  type CSSVariablesResolver,
  createTheme,
  type MantineThemeOverride,
  useComputedColorScheme,
} from '@mantine/core';
import type { Tone } from '../../core/drawing/drawing.ts';

/** Each text tone keeps a contrast of 4.5 to 1 on `paper` and on `plate`. */
const TONES: Record<'light' | 'dark', Record<Tone, string>> = {
  light: {
    ink: '#1b2430',
    muted: '#566170',
    rule: '#d5dae1',
    plate: '#f2f4f7',
    paper: '#ffffff',
    accent: '#1c5aa6',
    pass: '#17703d',
    fail: '#bb2028',
    undecided: '#8a5700',
    mask: '#fbe3e3',
  },
  dark: {
    ink: '#e3e8ef',
    muted: '#a3aebc',
    rule: '#38414d',
    plate: '#14181e',
    paper: '#1d232b',
    accent: '#7fb2f5',
    pass: '#5fd08c',
    fail: '#ff8a8a',
    undecided: '#f0b849',
    mask: '#4a272c',
  },
};

export const theme: MantineThemeOverride = createTheme({
  fontFamily: '"Inter Variable", system-ui, sans-serif',
  defaultRadius: 'sm',
  primaryColor: 'brand',
  primaryShade: { light: 7, dark: 6 },
  respectReducedMotion: true,
  cursorType: 'pointer',
  colors: {
    brand: [
      '#eaf2fc',
      '#d3e3f8',
      '#a9c9f3',
      '#9ac3f7',
      '#7fb2f5',
      '#3d80d3',
      '#276bbd',
      '#1c5aa6',
      '#164a8a',
      '#113b6e',
    ],
    dark: [
      '#e3e8ef',
      '#c3cbd6',
      '#a3aebc',
      '#8793a3',
      '#465160',
      '#333c48',
      '#262d37',
      '#1d232b',
      '#14181e',
      '#0e1115',
    ],
  },
  headings: {
    fontWeight: '600',
    sizes: { h1: { fontSize: '1.3rem' }, h2: { fontSize: '0.95rem' }, h3: { fontSize: '0.875rem' } },
  },
  components: {
    Modal: { defaultProps: { centered: true, closeButtonProps: { 'aria-label': 'Close' } } },
    Table: { defaultProps: { verticalSpacing: 5 } },
  },
});

function variablesOf(tones: Record<Tone, string>): Record<string, string> {
  return {
    ...Object.fromEntries(Object.entries(tones).map(([tone, colour]) => [`--${tone}`, colour])),
    '--mantine-color-text': tones.ink,
    '--mantine-color-dimmed': tones.muted,
    '--mantine-color-placeholder': tones.muted,
    '--mantine-color-error': tones.fail,
    '--mantine-color-anchor': tones.accent,
  };
}

export const cssVariables: CSSVariablesResolver = () => ({
  variables: {},
  light: variablesOf(TONES.light),
  dark: variablesOf(TONES.dark),
});

/** The colours themselves, for Plotly, which cannot read CSS variables. */
export function useTones(): Record<Tone, string> {
  return TONES[useComputedColorScheme('light', { getInitialValueInEffect: false })];
}
