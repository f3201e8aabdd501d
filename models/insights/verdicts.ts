// Asymptotic confidence sequences (Waudby-Smith et al., 2021), which hold at every look and not only at one.

const ALPHA = 0.05;
/** The intervals are tightest at about this many users in two arms. They are valid at any number. */
const TUNED_USERS = 5000;
/** The chi-square that has p = 0.001, by degrees of freedom from 1. */
const UNBALANCED = [10.828, 13.816, 16.266, 18.467, 20.515, 22.458, 24.322, 26.124, 27.877];

export const MOST_ARMS = UNBALANCED.length + 1;
export const VERDICTS = ['better', 'worse', 'undecided'] as const;

/** Of each user's number of viewings. The user is the unit, because one person's viewings are not independent. */
export interface Moments {
  readonly users: number;
  readonly sum: number;
  readonly squares: number;
}

export interface ArmVerdict {
  readonly users: number;
  readonly viewingsPerUser: number;
  /** Against the control, once both have two users. */
  readonly difference?: { readonly estimate: number; readonly low: number; readonly high: number };
  readonly verdict?: (typeof VERDICTS)[number];
}

const meanOf = ({ users, sum }: Moments): number => sum / users || 0;

/** A few users who all did the same do not show that nobody differs, so it is as if one had watched once more. */
function varianceOfMean({ users, sum, squares }: Moments): number {
  return Math.max((squares - sum ** 2 / users) / (users - 1), 1 / users) / users;
}

/** In standard errors. */
function halfWidth(users: number, alpha: number): number {
  const spread = (users * (-2 * Math.log(alpha) + Math.log(1 - 2 * Math.log(alpha)))) / TUNED_USERS;
  return Math.sqrt(((2 * (spread + 1)) / spread) * Math.log(Math.sqrt(spread + 1) / alpha));
}

/** The first arm is the control. The 5% of error is divided among the others, as Bonferroni's correction has it. */
export function judge(
  arms: readonly Moments[],
  shares: readonly number[],
): { unbalanced: boolean; arms: ArmVerdict[] } {
  const [control] = arms;
  const total = arms.reduce((sum, { users }) => sum + users, 0);
  const chiSquare = arms.reduce(
    (sum, { users }, at) => sum + (users - shares[at] * total) ** 2 / (shares[at] * total),
    0,
  );
  const unbalanced = chiSquare > UNBALANCED[arms.length - 2];
  const judged = arms.map((arm): ArmVerdict => {
    const own = { users: arm.users, viewingsPerUser: meanOf(arm) };
    if (arm === control) return own;
    if (Math.min(arm.users, control.users) < 2) return { ...own, verdict: 'undecided' };
    const estimate = meanOf(arm) - meanOf(control);
    // Uneven arms know only as much as two even ones of their harmonic mean.
    const users = 4 / (1 / arm.users + 1 / control.users);
    const reach =
      halfWidth(users, ALPHA / (arms.length - 1)) *
      Math.sqrt(varianceOfMean(arm) + varianceOfMean(control));
    const [low, high] = [estimate - reach, estimate + reach];
    const verdict = unbalanced
      ? 'undecided'
      : low > 0
        ? 'better'
        : high < 0
          ? 'worse'
          : 'undecided';
    return { ...own, difference: { estimate, low, high }, verdict };
  });
  return { unbalanced, arms: judged };
}
