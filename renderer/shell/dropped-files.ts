// A file dropped anywhere on the window goes to the screen that can use it.
import { useEffect, useEffectEvent } from 'react';
import { create } from 'zustand';
import { go } from './route.ts';

const SCREENS_BY_NAME: [RegExp, string][] = [
  [/\.pdf$/i, 'verify'],
  [/\bbench\.json$/i, 'bench'],
  [/\.json$/i, 'new'],
  [/\.cardbench$/i, ''],
];

const useDrop = create<{ screen?: string; files?: File[] }>(() => ({}));

/** Set while a screen waits for files of any kind. */
let claimant: ((files: File[]) => void) | undefined;

export function openFiles(files: File[]): void {
  const screen = SCREENS_BY_NAME.find(([name]) => files.some((file) => name.test(file.name)))?.[1] ?? 'capture';
  useDrop.setState({ screen, files });
  go(screen);
}

/** Calls `take` with the files that were dropped for this screen. */
export function useDroppedFiles(screen: string, take: (files: File[]) => void): void {
  const files = useDrop((drop) => (drop.screen === screen ? drop.files : undefined));
  const onFiles = useEffectEvent(take);
  useEffect(() => {
    if (!files || useDrop.getState().files !== files) return;
    useDrop.setState({}, true);
    onFiles(files);
  }, [files]);
}

/** Takes every drop for as long as the component is shown. */
export function useEveryDrop(take: (files: File[]) => void): void {
  const onFiles = useEffectEvent(take);
  useEffect(() => {
    claimant = (files) => onFiles(files);
    return () => {
      claimant = undefined;
    };
  }, []);
}

window.addEventListener('dragover', (event) => event.preventDefault());
window.addEventListener('drop', (event) => {
  const files = [...(event.dataTransfer?.files ?? [])];
  if (files.length === 0) return;
  event.preventDefault();
  (claimant ?? openFiles)(files);
});
