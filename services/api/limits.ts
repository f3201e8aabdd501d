/** What one request, or all at once, may ask of the service. The limits of a field are declared with it. */
export const LIMITS = {
  bodyBytes: 4 * 1024 * 1024,
  /** Items of one list of movies, neighbours of one user, or bins of a histogram. */
  listItems: 1000,
  /** Users of one page, pairs of one prediction, and ids of one filter. */
  pageItems: 10_000,
  idsInUrl: 100,
  recommendOffset: 10_000,
  /** Characters of a search. */
  queryLength: 2000,
  /** Characters of a placement, and of the name of an experiment or an arm. */
  placementLength: 64,
  homeRows: 50,
  homeRowItems: 100,
  keywords: 100,
  labels: 300,
  lookupQueries: 1000,
  lookupItems: 200_000,
  /** Ratings or events of one write, and events of a session, which may be a whole export. */
  ratingsPerBatch: 20_000,
  moviesPerBatch: 10_000,
  groupSize: 20,
  boosts: 10,
  batchRequests: 1000,
  /** The sum of `offset` and `n`, or of `k`, over the requests of a batch. */
  batchItems: 200_000,
  /** Passes over every user or movie that may run at once, and that may wait. */
  heavyRunning: 2,
  heavyWaiting: 128,
  openStreams: 32,
  /** For a heavy query, from its arrival. */
  querySeconds: 30,
  /** Of the large answers that clients have yet to read. One that is larger still is sent alone. */
  unsentBytes: 64 * 1024 * 1024,
  /** Writes that are being stored, or wait to be. */
  openWrites: 128,
  /** For a client to send its headers, and its whole request. */
  headersSeconds: 10,
  requestSeconds: 30,
  /** For a connection to move no byte in the middle of a request or an answer. */
  stalledSeconds: 60,
  /** Longer than the usual minute of a load balancer, which then never meets a closing connection. */
  idleSeconds: 65,
} as const;
