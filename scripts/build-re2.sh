#!/usr/bin/env bash
# Compiles native re2 into <folder>/node_modules, for the Node.js on the PATH and against that
# Node's own headers, so it needs only the npm registry, g++, make and python3.
set -euo pipefail

folder=${1:?Usage: build-re2.sh <folder>}
node_prefix=$(node -p 'path.resolve(process.execPath, "../..")')

mkdir -p "$folder"
cd "$folder"
# 1.24.0 is the last release for Node 20. Its install script would download a binary or headers.
npm install --prefix . --no-save --ignore-scripts --no-audit --no-fund --loglevel=error re2@1.24.0
cd node_modules/re2
# Its sources raise hundreds of warnings.
CXXFLAGS="-w ${CXXFLAGS:-}" ../.bin/node-gyp rebuild --nodedir="$node_prefix" --jobs=max --loglevel=error >/dev/null

# Of all that, only the addon and the package's own script are needed to run.
mv build/Release/re2.node .
rm -rf build vendor
mkdir -p build/Release
mv re2.node build/Release/
find .. -mindepth 1 -maxdepth 1 ! -name re2 -exec rm -rf {} +
node -e 'require("./")'
