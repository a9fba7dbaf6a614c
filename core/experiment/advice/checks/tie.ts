import { joinWords } from '../../../foundation/base/text';
import { formatScore, METRICS } from '../../../learn/evaluation/metrics/registry';
import { cvOf } from '../../record/record';
import { TIE_EXPLANATIONS } from '../../record/verdict';
import { namesOf, type Check } from '../check';
import { leadOver } from '../comparison';

/** Most runs have a tie, so the leaderboard shows it. This keeps it in the record, where it asks for nothing. */
export const tie: Check = {
  code: 'tie',
  explanation: TIE_EXPLANATIONS.tied,
  inspect({ record, verdict, contenders, leader }) {
    const tied = contenders.filter(({ spec }) => verdict?.tied.includes(spec.name));
    if (!leader || tied.length === 0) return [];
    const group = [leader, ...tied];
    const simplest = group.reduce((a, b) => (b.declared.traits.complexity < a.declared.traits.complexity ? b : a));
    const rival = simplest === leader ? tied[0] : simplest;
    const lead = leadOver(record, leader.result, rival.result)!;

    const [metric] = record.metrics;
    const scores = `${formatScore(cvOf(leader.result)[metric]?.mean)} against ${formatScore(cvOf(rival.result)[metric]?.mean)}`;
    const facts = `${leader.spec.name} leads ${rival.spec.name} by ${formatScore(lead.value)} in cross-validated ${METRICS[metric].label} (${scores}), where chance alone allows ±${formatScore(lead.margin)}.`;
    const moral =
      simplest === leader ? 'The winner is already as simple as any of them.' : `${simplest.spec.name} is the simpler.`;
    return [
      {
        title: `${joinWords(namesOf(group))} are too close to call`,
        message: `${facts} ${moral}`,
        models: namesOf(group),
        handled: true,
      },
    ];
  },
};
