import { formatScore, METRICS } from '../../../foundation/base/metrics';
import { joinWords } from '../../../foundation/base/text';
import { baselineOf, cvOf } from '../../record/record';
import { namesOf, type Check } from '../check';
import { leadOver } from '../comparison';

export const tie: Check = {
  code: 'tie',
  explanation:
    'Another split could put them in another order. Among equals, prefer the simplest: it is easier to explain and to trust.',
  inspect({ record, contenders, leader }) {
    if (!leader) return [];
    // Among models that have learned nothing, a tie is beside the point.
    const overBaseline = leadOver(record, leader.result, baselineOf(record)!);
    if (overBaseline && overBaseline.value <= overBaseline.margin) return [];

    const tied = contenders.flatMap((contender) => {
      const lead = contender === leader ? undefined : leadOver(record, leader.result, contender.result);
      return lead && lead.value <= lead.margin ? [{ contender, lead }] : [];
    });
    if (tied.length === 0) return [];
    const group = [leader, ...tied.map(({ contender }) => contender)];
    const simplest = group.reduce((a, b) => (b.declared.traits.complexity < a.declared.traits.complexity ? b : a));
    const { contender: rival, lead } =
      tied.find(({ contender }) => contender === simplest) ??
      tied.reduce((a, b) => (b.lead.value < a.lead.value ? b : a));

    const [metric] = record.metrics;
    const scores = `${formatScore(cvOf(leader.result)[metric]?.mean)} against ${formatScore(cvOf(rival.result)[metric]?.mean)}`;
    const facts = `${leader.spec.name} leads ${rival.spec.name} by ${formatScore(lead.value)} in cross-validated ${METRICS[metric].label} (${scores}), where chance alone allows ±${formatScore(lead.margin)}.`;
    const common = {
      severity: 'info',
      title: `${joinWords(namesOf(group))} are too close to call`,
      models: namesOf(group),
    } as const;
    if (simplest === leader)
      return [{ ...common, message: `${facts} The winner is already as simple as any of them.`, handled: true }];

    const others = contenders.filter((contender) => contender !== simplest).reverse();
    const fix = {
      title: `Keep only ${simplest.spec.name}`,
      edits: others.map(({ spec }) => ({ op: 'remove', path: spec.setting }) as const),
    };
    return [{ ...common, message: `${facts} ${simplest.spec.name} is the simpler.`, fixes: [fix] }];
  },
};
