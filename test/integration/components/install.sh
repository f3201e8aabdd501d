#!/usr/bin/env bash
# Installs whichever of the integration tests' components are missing. Debian's packages go to the
# system, and everything else to var/components/bin. To add one, add a line at the end of this file
# or to requirements.txt.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
root=$(cd "$here/../../.." && pwd)
prefix=$root/var/components

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# The tests start private servers, so a package must start none of its own, now or at boot.
install_without_services() (
  policy=/usr/sbin/policy-rc.d
  if [[ ! -e $policy ]]; then
    trap 'as_root rm -f "$policy"' EXIT
    printf '#!/bin/sh\nexit 101\n' | as_root install -m 755 /dev/stdin "$policy"
  fi
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@"
  for package; do
    if command -v systemctl >/dev/null && [[ -e /lib/systemd/system/$package.service ]]; then
      as_root systemctl disable "$package"
    fi
  done
)

debian_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "warning: no apt-get here, so install these yourself: $*" >&2
    return
  fi
  local package missing=()
  for package; do
    [[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  if ((${#missing[@]} > 0)); then install_without_services "${missing[@]}"; fi
}

python_packages() {
  cmp -s "$1" "$prefix/requirements.txt" && return
  python3 -m venv "$prefix"
  "$prefix/bin/pip" install --quiet --disable-pip-version-check --no-compile --requirement "$1"
  cp "$1" "$prefix/requirements.txt"
}

# Fails where there is no micromamba, so that the caller can take another way.
from_conda_forge() {
  command -v micromamba >/dev/null &&
    micromamba create --yes --quiet --prefix "$prefix/$1" --override-channels --channel conda-forge "$2"
}

kustomize() {
  [[ -e $prefix/bin/kustomize ]] && return
  if from_conda_forge kustomize "kustomize=$1"; then
    ln -s ../kustomize/bin/kustomize "$prefix/bin/kustomize"
  else
    GOBIN=$prefix/bin go install "sigs.k8s.io/kustomize/kustomize/v5@v$1"
  fi
}

# Lets the tests install without the network: by the lock file, and as a user does, without it.
npm_cache() {
  local cache=$prefix/npm-cache project
  cmp -s "$root/package-lock.json" "$cache/package-lock.json" && return
  project=$(mktemp -d)
  cp "$root"/{package.json,package-lock.json,.npmrc} "$project"
  npm ci --silent --ignore-scripts --prefix "$project" --cache "$cache"
  mkdir "$project/user"
  tar -czf "$project/usher.tgz" -C "$root/.." "$(basename "$root")/package.json"
  npm install --silent --ignore-scripts --prefix "$project/user" --cache "$cache" "$project/usher.tgz"
  mv "$project/package-lock.json" "$cache"
  rm -rf "$project"
}

# The npm package `node` is a wrapper around this one, which has the binary and the headers.
lts_node() {
  local package
  package=$(node -p '`node-${process.platform}-${process.arch}`')
  [[ -e $prefix/lts/node_modules/$package ]] && return
  mkdir -p "$prefix/lts"
  npm install --silent --ignore-scripts --prefix "$prefix/lts" "$package@$1"
}

s3_server() {
  [[ -e $prefix/minio/bin/minio || -e $prefix/bin/moto_server ]] && return
  from_conda_forge minio minio-server ||
    "$prefix/bin/pip" install --quiet --disable-pip-version-check 'moto[server]'
}

# The tests serve it from a hub of their own, on loopback.
text_model() {
  local file
  for file in tokenizer.json tokenizer_config.json onnx/model_quantized.onnx; do
    [[ -e $prefix/text-model/$file ]] && continue
    curl --fail --silent --show-error --location --retry 3 --create-dirs --output "$prefix/text-model/$file.part" \
      "${HF_ENDPOINT:-https://huggingface.co}/$1/resolve/main/$file"
    mv "$prefix/text-model/$file"{.part,}
  done
}

debian_packages ccache chromium curl openssl pgbouncer postgresql prometheus python3-venv sqlite3
command -v java >/dev/null || debian_packages default-jre-headless
[[ ${1:-} == --system-only ]] && exit
python_packages "$here/requirements.txt"
kustomize 5.8.1
s3_server
text_model Xenova/all-MiniLM-L6-v2
npm_cache
if [[ -n ${USHER_TEST_LONG:-} ]]; then lts_node 26; fi
