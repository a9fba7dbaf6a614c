// Each table is a function from dice to rows. None describes real people.
import { clamp, round } from './dice.mjs';

const repeat = (count, row) => Array.from({ length: count }, (_, index) => row(index));
const yesNo = (truth) => (truth ? 'yes' : 'no');

function customers(dice) {
  return repeat(1200, (index) => {
    const contract = dice.pick({ monthly: 5, 'one year': 3, 'two years': 2 });
    const plan = dice.pick({ basic: 4, standard: 4, premium: 2 });
    const tenure = clamp(Math.round(dice.logNormal(contract === 'monthly' ? 13 : 27, 0.8)), 1, 96);
    const usualFee = { basic: 24, standard: 42, premium: 68 }[plan];
    const fee = dice.logNormal(usualFee, 0.16);
    const usage = dice.logNormal({ basic: 14, standard: 28, premium: 50 }[plan], 0.6);
    const calls = dice.poisson(dice.logNormal(1.3, 0.5));
    const autopay = dice.chance(0.55);
    const logOdds =
      -2.1 +
      { monthly: 1.3, 'one year': 0, 'two years': -1 }[contract] +
      (tenure <= 6 ? 2.2 : -0.012 * tenure) +
      (calls >= 3 ? 2.4 : 0.1 * calls) +
      (contract === 'monthly' ? 7 : 1.5) * Math.log(fee / usualFee) +
      (usage < 10 ? 1.5 : 0) -
      (autopay ? 0.7 : 0);
    return {
      customer_id: `C${10_001 + index}`,
      age: dice.chance(0.04) ? '' : Math.round(clamp(dice.normal(44, 14), 18, 88)),
      region: dice.pick({ north: 3, south: 3, east: 2, west: 2 }),
      plan,
      contract,
      tenure_months: tenure,
      monthly_fee: fee.toFixed(2),
      data_gb: dice.chance(0.02) ? '' : usage.toFixed(1),
      support_calls: calls,
      autopay: yesNo(autopay),
      churned: yesNo(dice.odds(logOdds)),
    };
  });
}

function payments(dice) {
  return repeat(3000, () => {
    const amount = dice.logNormal(32, 1);
    const channel = dice.pick({ 'in store': 5, online: 4, phone: 1 });
    const hour = Math.floor(dice.chance(0.1) ? dice.integer(0, 5) : clamp(dice.normal(15, 4), 6, 23));
    const distance = dice.logNormal(7, 1.3);
    const recent = dice.poisson(dice.logNormal(1.8, 0.5));
    const newDevice = channel !== 'in store' && dice.chance(0.2);
    const logOdds =
      -5.7 +
      0.8 * Math.log(amount / 32) +
      0.55 * Math.log(distance / 7) +
      0.3 * recent +
      (hour < 6 ? 1.5 : 0) +
      (newDevice ? 2 : 0) +
      (channel === 'in store' ? 0 : 0.7);
    return {
      amount: amount.toFixed(2),
      channel,
      hour,
      km_from_home: distance.toFixed(1),
      payments_last_day: recent,
      new_device: yesNo(newDevice),
      account_months: dice.integer(1, 140),
      fraud: yesNo(dice.odds(logOdds)),
    };
  });
}

function houses(dice) {
  const districts = { Harbour: 0.55, 'Old Town': 0.35, Parkside: 0.15, Westfield: -0.1, Millbrook: -0.35 };
  return repeat(900, () => {
    const district = dice.pick({ Harbour: 1, 'Old Town': 2, Parkside: 2, Westfield: 3, Millbrook: 2 });
    const kind = dice.pick({ flat: 4, terraced: 3, detached: 2 });
    const area = dice.logNormal({ flat: 62, terraced: 98, detached: 155 }[kind], 0.3);
    const built = Math.round(clamp(2024 - dice.logNormal(district === 'Old Town' ? 85 : 32, 0.55), 1850, 2023));
    const condition = dice.pick({ poor: 1, fair: 3, good: 4, excellent: 2 });
    const garden = kind === 'flat' ? 0 : dice.logNormal(kind === 'detached' ? 320 : 60, 0.6);
    const station = dice.logNormal(1.3, 0.7);
    const logPrice =
      Math.log(3100) +
      0.95 * Math.log(area) +
      0.2 +
      districts[district] +
      { poor: -0.25, fair: -0.07, good: 0.03, excellent: 0.17 }[condition] +
      0.025 * Math.log1p(garden) -
      0.07 * Math.log(station) +
      (built > 2005 ? 0.1 : 0);
    return {
      district,
      kind,
      area_m2: Math.round(area),
      bedrooms: clamp(Math.round(area / 36 + dice.normal(0, 0.5)), 1, 7),
      garden_m2: Math.round(garden),
      year_built: dice.chance(0.05) ? '' : built,
      condition,
      km_to_station: station.toFixed(2),
      price: round(Math.exp(logPrice + dice.normal(0, 0.13)), 500),
    };
  });
}

function loans(dice) {
  return repeat(1000, () => {
    const income = dice.logNormal(41_000, 0.45);
    const amount = dice.logNormal(9000, 0.6);
    const score = clamp(dice.normal(670, 70), 400, 850);
    const home = dice.pick({ rents: 4, mortgage: 4, owns: 2 });
    const logOdds = -1.5 - 0.013 * (score - 670) + Math.log(amount / income / 0.22) + (home === 'rents' ? 0.4 : 0);
    const defaulted = dice.odds(logOdds);
    return {
      income: round(income, 100),
      amount: round(amount, 50),
      term_months: dice.pick({ 12: 1, 24: 2, 36: 4, 60: 3 }),
      purpose: dice.pick({ car: 3, home: 2, debt: 4, study: 1 }),
      home,
      credit_score: Math.round(score),
      // Known only once the loan has gone wrong: the leak.
      collection_letters: defaulted ? 1 + dice.poisson(2.5) : Number(dice.chance(0.01)),
      defaulted: yesNo(defaulted),
    };
  });
}

function wearables(dice) {
  // Heart rate, steps a minute, wrist motion, wrist tilt and climb.
  const activities = {
    sitting: [70, 1, 0.1, 15, 0],
    standing: [78, 4, 0.14, 48, 0],
    walking: [98, 102, 0.5, 62, 0],
    stairs: [116, 92, 0.6, 56, 2.5],
    running: [148, 150, 1.3, 32, 0],
    cycling: [124, 22, 0.35, 24, 0.5],
  };
  return repeat(24, (person) => {
    const [pulse, tilt, skin] = [dice.normal(0, 9), dice.normal(0, 14), dice.normal(32.5, 1.1)];
    // Everyone has a way of their own of doing each thing, which a model can learn by heart.
    return Object.entries(activities).flatMap(([activity, [rate, steps, motion, angle, climb]]) => {
      const habit = repeat(5, () => dice.normal());
      return repeat(8, () => ({
        person: `P${String(person + 1).padStart(2, '0')}`,
        heart_rate: Math.round(dice.normal(rate + pulse + 9 * habit[0], 3)),
        steps_per_minute: Math.max(0, Math.round(dice.normal(steps + (3 + steps * 0.17) * habit[1], 3))),
        wrist_motion: dice.logNormal(motion * Math.exp(0.4 * habit[2]), 0.1).toFixed(3),
        wrist_tilt: Math.round(dice.normal(angle + tilt + 12 * habit[3], 3)),
        climb_m: dice.normal(climb + 1.1 * habit[4], 0.35).toFixed(1),
        skin_c: dice.normal(skin, 0.15).toFixed(1),
        activity,
      }));
    });
  }).flat();
}

function bikes(dice) {
  return repeat(1000, () => {
    const [month, hour] = [dice.integer(1, 12), dice.integer(0, 23)];
    const wave = (value, peak, period) => Math.cos((2 * Math.PI * (value - peak)) / period);
    const temperature = dice.normal(11 + 8 * wave(month, 7, 12) + 3 * wave(hour, 15, 24), 3);
    const weather = dice.pick({ clear: 5, cloudy: 3, rain: 2 });
    const weekend = dice.chance(2 / 7);
    const rides =
      150 +
      85 * wave(hour, 14, 24) +
      (weekend ? 8 : 42) * wave(hour, 7, 12) +
      2.5 * (temperature - 11) +
      { clear: 12, cloudy: 0, rain: -38 }[weather];
    return {
      month,
      hour,
      weekend: yesNo(weekend),
      weather,
      temperature_c: temperature.toFixed(1),
      rides: Math.max(0, Math.round(dice.normal(rides, 20))),
    };
  });
}

export const TABLES = { customers, payments, houses, loans, wearables, bikes };
