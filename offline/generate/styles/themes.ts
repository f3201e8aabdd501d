export interface Theme {
  /** The first is on nearly every movie of the theme, the others on some. */
  readonly genres: readonly string[];
  /** Tags for the whole theme. */
  readonly labels: readonly string[];
  /** Each topic is a niche, with an audience of its own. */
  readonly topics: readonly string[];
  /** Adjectives, for tags and titles. */
  readonly moods: readonly string[];
  /** For titles. */
  readonly nouns: readonly string[];
}

export const TOPICS_PER_THEME = 6;
export const MOODS_PER_THEME = 6;

/** Genres, labels, topics, moods and nouns, a line each. */
const THEME_WORDS = [
  `Action, Thriller, Adventure
   action, stunts, explosions
   car chase, hostage rescue, manhunt, showdown, getaway, vendetta
   explosive, relentless, daring, furious, reckless, lethal
   Strike, Pursuit, Target, Payback, Impact, Crossfire`,
  `Sci-Fi, Adventure, Action
   sci-fi, outer space, starships
   first contact, space voyage, moon colony, alien war, star empire, terraforming
   cosmic, distant, stellar, infinite, silent, uncharted
   Orbit, Nebula, Signal, Horizon, Comet, Beacon`,
  `Sci-Fi, Thriller, Drama
   near future, technology, machines
   android, time loop, simulation, surveillance state, cloning, wasteland
   synthetic, neon, bleak, digital, fractured, cerebral
   Protocol, Circuit, Replica, Paradox, Grid, Algorithm`,
  `Thriller, Mystery, Drama
   thriller, tension, twists
   kidnapping, stalker, false identity, cover-up, blackmail, lost memory
   tense, sinister, twisted, paranoid, cold, hidden
   Witness, Stranger, Alibi, Suspect, Motive, Deception`,
  `Crime, Drama, Thriller
   underworld, criminals, mobsters
   bank job, crime family, prison break, con game, smuggling, gang war
   gritty, crooked, ruthless, slick, brutal, dirty
   Score, Syndicate, Racket, Vault, Informer, Debt`,
  `Mystery, Crime, Drama
   sleuths, clues, puzzles
   cold case, locked room, murder trial, disappearance, inheritance plot, village murder
   curious, baffling, clever, elegant, tangled, fatal
   Riddle, Inspector, Letter, Verdict, Key, Testament`,
  `Film-Noir, Crime, Mystery
   shadows, hard-boiled, fatalism
   private eye, double cross, frame-up, night city, fugitive, doomed affair
   smoky, cynical, shadowy, bitter, rainy, moody
   Alley, Midnight, Dame, Boulevard, Cigarette, Shadow`,
  `Horror, Thriller, Mystery
   scares, dread, the occult
   haunting, exorcist, family curse, seance, coven, ghost story
   eerie, unholy, whispering, pale, restless, chilling
   Attic, Ritual, Apparition, Lullaby, Crypt, Mirror`,
  `Horror, Sci-Fi, Action
   creatures, bloodshed, midnight movie
   undead horde, masked killer, mutant, vampire hunt, sea beast, outbreak
   grisly, ravenous, campy, rotten, savage, crawling
   Swarm, Feast, Swamp, Fang, Plague, Lair`,
  `Comedy, Adventure, Crime
   laughs, gags, pratfalls
   road trip mishap, odd couple, stag party, genre spoof, office prank, mix-up
   goofy, zany, rowdy, clumsy, outrageous, dumb
   Weekend, Fiasco, Vacation, Roommate, Blunder, Caper`,
  `Comedy, Drama, Romance
   offbeat, deadpan humour, misfits
   midlife slump, family reunion, small-town life, social satire, slacker, unlikely friendship
   wry, awkward, eccentric, droll, modest, peculiar
   Uncle, Motel, Hobby, Neighbour, Picnic, Tuesday`,
  `Romance, Comedy, Drama
   date night, flirting, happy couples
   meet-cute, fake engagement, wedding day, second chance, blind date, holiday fling
   charming, sweet, breezy, sunny, accidental, perfect
   Proposal, Kiss, Bouquet, Honeymoon, Match, Valentine`,
  `Drama, Romance, War
   period piece, costumes, literary
   courtship, royal court, forbidden love, country estate, arranged match, love letters
   sweeping, tender, lavish, wistful, noble, passionate
   Duchess, Garden, Promise, Portrait, Waltz, Manor`,
  `Drama, Romance, Crime
   human drama, tears, relatives
   grieving, custody battle, recovery, long illness, homecoming, working life
   moving, quiet, honest, fragile, ordinary, painful
   Daughter, Harvest, Winter, Burden, Kitchen, Farewell`,
  `Drama, Mystery, Fantasy
   art cinema, festival film, long takes
   dream logic, alienation, pilgrimage, exile, memory play, parable
   poetic, austere, hypnotic, slow, luminous, enigmatic
   Silence, Reverie, Ashes, Tide, Elegy, Threshold`,
  `War, Drama, Action
   wartime, soldiers, battles
   trench life, resistance cell, submarine patrol, air raid, prison camp, home front
   harrowing, heroic, grim, burning, valiant, forgotten
   Platoon, Bridge, Siege, Convoy, Armistice, Regiment`,
  `Western, Adventure, Action
   old west, cowboys, horses
   cattle drive, gun duel, bounty hunt, frontier town, gold rush, outlaw gang
   dusty, lawless, lonesome, rugged, wild, weathered
   Canyon, Marshal, Saddle, Prairie, Drifter, Posse`,
  `Fantasy, Adventure, Action
   sorcery, myths, other worlds
   dragon lore, hero's quest, wizard school, lost realm, prophecy, swordplay
   enchanted, ancient, mythic, golden, arcane, legendary
   Crown, Sword, Kingdom, Amulet, Oracle, Throne`,
  `Animation, Children, Comedy
   cartoon feature, drawn by hand, for all ages
   animal friends, living toys, bedtime tale, puppet show, robot pal, princess tale
   playful, colourful, cuddly, tiny, merry, fluffy
   Penguin, Balloon, Otter, Workshop, Parade, Acorn`,
  `Adventure, Children, Action
   expeditions, the outdoors, exploring
   treasure map, shipwreck, jungle trek, pirate voyage, mountain climb, desert crossing
   bold, perilous, exotic, rousing, faraway, sunken
   Island, Compass, Summit, Lagoon, Voyage, Galleon`,
  `Action, Sci-Fi, IMAX
   caped heroes, comic panels, spectacle
   origin tale, hero team, supervillain, secret identity, masked avenger, doomsday plot
   mighty, invincible, atomic, colossal, crimson, ultimate
   Sentinel, Guardian, Titan, Falcon, League, Vanguard`,
  `Musical, Romance, Comedy
   songs, choreography, show tunes
   backstage story, rock band, dance contest, jazz club, opera house, rise to fame
   dazzling, swinging, joyful, glittering, tuneful, electric
   Melody, Encore, Chorus, Spotlight, Rhythm, Serenade`,
  `Documentary, Drama, Musical
   non-fiction, interviews, archive footage
   wildlife study, political inquiry, artist profile, sporting life, food culture, science story
   revealing, candid, urgent, untold, intimate, sobering
   Truth, Planet, Record, Movement, Chronicle, Experiment`,
  `Comedy, Drama, Children
   teenagers, growing pains, school days
   first crush, prom night, summer camp, underdog team, campus life, runaway
   youthful, rebellious, carefree, restive, endless, earnest
   Summer, Yearbook, Semester, Rookie, Mixtape, Detention`,
];

export const THEMES: readonly Theme[] = THEME_WORDS.map((text) => {
  const [genres, labels, topics, moods, nouns] = text
    .split('\n')
    .map((line) => line.trim().split(', '));
  return { genres, labels, topics, moods, nouns };
});

export const NICHE_COUNT = THEMES.length * TOPICS_PER_THEME;

export function themeOfNiche(niche: number): number {
  return Math.floor(niche / TOPICS_PER_THEME);
}
