export const ALGORITHM_NAMES = ['best', 'als', 'baseline', 'content', 'popular'] as const;
export type AlgorithmName = (typeof ALGORITHM_NAMES)[number];

export const PREDICTOR_NAMES = ['als', 'baseline'] as const;
export type PredictorName = (typeof PREDICTOR_NAMES)[number];
