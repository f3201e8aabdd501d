DATA ?= ml-latest-small
STORE ?= var/model
LOG ?= var/ratings.db
DIR ?= var/run
PORT ?= 8080
# For where SQLite must be compiled. Less optimisation, and leaving out extensions that the ratings
# log does not use, take a third of the time. Set it to nothing for better-sqlite3's own flags.
SQLITE_CFLAGS ?= -O1 $(addprefix -USQLITE_ENABLE_,FTS3 FTS4 FTS5 RTREE GEOPOLY DBSTAT_VTAB STAT4)

USHER := node dist/cli/main.js
ADDON := build/Release/kernels.node
HNSW := node_modules/hnswlib-node/build/Release/addon.node
SQLITE := node_modules/better-sqlite3/build/Release/better_sqlite3.node
INSTALLED := node_modules/.package-lock.json
PEERS := var/peers/.installed
RUFF := var/lint/bin/ruff
DEMO_LOG := var/demo/ratings.db

STEP := scripts/step.sh
# Flags for an inner make that runs all its steps at once, unless the caller has set a limit.
SIDE_BY_SIDE = --silent --no-print-directory $(if $(filter -j% --jobserver%,$(MAKEFLAGS)),,--jobs)

# Where Node ships its headers, node-gyp need not download them.
NODE_PREFIX := $(shell node -p "path.resolve(fs.realpathSync(process.execPath), '../..')")
ifneq ($(wildcard $(NODE_PREFIX)/include/node/node_api.h),)
export npm_config_nodedir ?= $(NODE_PREFIX)
endif

# Through the environment, a path stays one word whatever it holds.
export DATA STORE LOG DIR

.PHONY: build dependencies typescript demo demo-model run train serve test test-integration test-long lint format monitoring bench bench-peers clean
.DELETE_ON_ERROR:

build: $(INSTALLED)
	@$(MAKE) $(SIDE_BY_SIDE) $(SQLITE) $(HNSW) $(ADDON) typescript

dependencies: $(INSTALLED)
	@$(MAKE) $(SIDE_BY_SIDE) $(SQLITE) $(HNSW)

$(INSTALLED): package-lock.json
	@$(STEP) packages npm ci --ignore-scripts --no-audit --no-fund
ifndef npm_config_nodedir
# Once, or the three addons would each download them to the same place.
	@$(STEP) "Node's headers" npm run --silent gyp -- install --ensure
endif
	@touch $@

$(SQLITE): | $(INSTALLED)
	@$(STEP) SQLite scripts/sqlite.sh $(SQLITE_CFLAGS)

$(HNSW): | $(INSTALLED)
	@$(STEP) hnswlib npm run --silent gyp -- rebuild --directory node_modules/hnswlib-node

$(ADDON): binding.gyp $(wildcard kernels/src/*.* kernels/src/*/*) | $(INSTALLED)
	@$(STEP) kernels npm run --silent build:kernels

typescript: $(INSTALLED)
	@$(STEP) TypeScript npm run --silent build

demo: $(INSTALLED)
	@$(MAKE) $(SIDE_BY_SIDE) $(SQLITE) demo-model
	@$(USHER) serve --model var/demo/model --ratings-log $(DEMO_LOG) --port $(PORT) --log-level warn

# Until the demo has served, its store has no log, so training need not wait for SQLite.
demo-model: $(HNSW) $(ADDON) typescript $(if $(wildcard $(DEMO_LOG)),$(SQLITE))
	@$(STEP) "made-up data" $(USHER) generate --out var/demo/data --scale 0.01
	@$(STEP) "the model" $(USHER) train --data var/demo/data --out var/demo/model --no-tune --text-model none \
	  $(if $(wildcard $(DEMO_LOG)),--ratings-log $(DEMO_LOG),--no-ratings-log)

run: build
	$(USHER) run --home "$$DIR" --port $(PORT) --log-level warn

train: build
	$(USHER) train --data "$$DATA" --out "$$STORE" --ratings-log "$$LOG"

serve: build
	$(USHER) serve --model "$$STORE" --ratings-log "$$LOG" --port $(PORT)

test: build
	npm test

test-integration: build
	test/integration/components/install.sh
	. test/integration/components/quick-compiler.sh && npx vitest run --config vitest.integration.config.ts $(ONLY)

test-long:
	USHER_TEST_LONG=1 $(MAKE) test test-integration

$(RUFF):
	python3 -m venv var/lint
	var/lint/bin/pip install --quiet --disable-pip-version-check ruff==0.17.8

lint: $(INSTALLED) $(RUFF)
	npm run lint
	npm run typecheck
	$(RUFF) check
	$(RUFF) format --check

format: $(INSTALLED) $(RUFF)
	npm run format
	$(RUFF) format

monitoring: build
	node dist/k8s/monitoring/main.js

bench: build
	$(if $(filter faults soak,$(or $(ONLY),faults)),test/integration/components/install.sh)
	node dist/bench/main.js $(ONLY)

$(PEERS): bench/peers/requirements.txt
	python3 -m venv $(@D)
	$(@D)/bin/pip install --quiet --requirement $<
	@touch $@

PEERS_TORCH := var/peers-torch/.installed

$(PEERS_TORCH): bench/peers/requirements-torch.txt
	@command -v micromamba >/dev/null || { \
	  echo "The sasrec suites need micromamba on the PATH, to install PyTorch's CPU build from conda-forge." >&2; \
	  echo "Install it, or choose other suites with ONLY." >&2; exit 1; }
	rm -rf $(@D)
	micromamba create --yes --quiet --prefix ./$(@D) --override-channels --channel conda-forge \
	  python=3.13 pip pytorch-cpu=2.14.1 numpy=2.5.4
	$(@D)/bin/python -m pip install --quiet --no-deps --requirement $<
	@touch $@

# Only the environments that the chosen suites need.
bench-peers: build $(if $(filter-out sasrec%,$(or $(ONLY),all)),$(PEERS)) \
             $(if $(filter sasrec%,$(or $(ONLY),sasrec)),$(PEERS_TORCH))
	node dist/bench/peers/main.js $(ONLY)

clean:
	rm -rf build dist
