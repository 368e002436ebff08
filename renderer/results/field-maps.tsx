import { Group, NativeSelect, SimpleGrid, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { fieldMapOf } from '../../core/campaign/field-map.ts';
import { decisiveMeasurement, type StepResult, worstCasesOf } from '../../core/campaign/results.ts';
import { topView } from '../../core/drawing/fixture-views.ts';
import { type Fixture, heightsOf } from '../../core/fixture/fixture.ts';
import { formatValue } from '../../core/units.ts';
import { DrawingView } from '../parts/drawing-view.tsx';

interface Props {
  fixture: Fixture;
  steps: readonly StepResult[];
  /** The maps start with this step's test and its deciding quantity. */
  chosen: StepResult;
  onChoose(stepId: string): void;
}

/** One map for each height. A point shows its worst step, and opens it. */
export function FieldMaps({ fixture, steps, chosen, onChoose }: Props): ReactNode {
  const [picked, setPicked] = useState<string>();
  const [temperature, setTemperature] = useState('');
  const placed = steps.filter(({ positionId }) => positionId);
  const quantities = worstCasesOf(placed)
    .filter(({ measurement }) => measurement.use === 'result')
    .map(({ step, measurement }) => ({ value: `${step.label}|${measurement.name}`, test: step.label, measurement }));
  const wanted = picked ?? `${chosen.label}|${decisiveMeasurement(chosen.standing)?.name}`;
  const quantity = quantities.find(({ value }) => value === wanted) ?? quantities[0];
  if (!quantity || new Set(placed.map(({ positionId }) => positionId)).size < 2) return null;

  const temperatures = [...new Set(placed.flatMap(({ temperatureC }) => temperatureC ?? []))].sort((a, b) => a - b);
  const mapped = placed.filter(
    ({ label, temperatureC }) => label === quantity.test && (!temperature || String(temperatureC) === temperature),
  );
  const { marks, symbol } = fieldMapOf(mapped, quantity.measurement.name);
  return (
    <>
      <Group gap="xs" wrap="nowrap">
        <NativeSelect
          size="xs"
          flex={1}
          aria-label="Quantity of the field map"
          value={quantity.value}
          data={quantities.map(({ value, test, measurement }) => ({ value, label: `${test}: ${measurement.label}` }))}
          onChange={({ target }) => setPicked(target.value)}
        />
        {temperatures.length > 1 && (
          <NativeSelect
            size="xs"
            aria-label="Temperature of the field map"
            value={temperature}
            data={[
              { value: '', label: 'All temperatures' },
              ...temperatures.map((celsius) => ({ value: String(celsius), label: formatValue(celsius, '°C') })),
            ]}
            onChange={({ target }) => setTemperature(target.value)}
          />
        )}
      </Group>
      <SimpleGrid cols={fixture.fields.length > 1 ? 1 : 2} spacing={4}>
        {heightsOf({
          ...fixture,
          positions: fixture.positions.filter(({ id }) => placed.some(({ positionId }) => positionId === id)),
        }).map((zMm) => (
          <div key={zMm}>
            <DrawingView drawing={topView(fixture, zMm, { marks })} onChoose={onChoose} style={{ maxHeight: 240 }} />
            <Text size="xs" ta="center">
              At {zMm} mm{symbol && `, in ${symbol}`}
            </Text>
          </div>
        ))}
      </SimpleGrid>
    </>
  );
}
