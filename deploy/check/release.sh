# shellcheck shell=bash disable=SC2154,SC2034
# The releases that this build is held to. Source it after common.sh.

declare -A release_commits=(
  [0.1.0]=afc0de4a56e13812ef4f7e2a7c6caa5bfcdad00d
  [0.2.0]=89640b56f63d7183aae28743df1caca403614c45
  [0.3.0]=b270388a654039c203c4fb44a332513f31ff5342
  [0.4.0]=0cb7d1108eb41af8ec1cb7b567372acbae317198
)
mapfile -t releases < <(printf '%s\n' "${!release_commits[@]}" | sort --version-sort)
last_release=${releases[-1]}

# Usage: build_release VERSION MAVEN_FLAG...   Builds it from git history, in $scratch/VERSION.
build_release() {
  need git git
  need mvn maven
  local version=$1 commit=${release_commits[$1]}
  # Under sudo the checkout is another user's.
  local git=(git -c "safe.directory=$checkout" -C "$checkout")
  "${git[@]}" cat-file -e "$commit^{commit}" 2>/dev/null ||
    fail "release $version is built from commit ${commit:0:7}, which this checkout lacks." \
      "In a shallow clone, run: git fetch --unshallow"
  mkdir "$scratch/$version"
  "${git[@]}" archive "$commit" | tar -x -C "$scratch/$version"
  # A build is too short to repay the optimising compiler.
  MAVEN_OPTS="${MAVEN_OPTS:-} -XX:TieredStopAtLevel=1" check "release $version builds" \
    mvn -B -q -f "$scratch/$version/pom.xml" -Dmaven.test.skip=true "${@:2}" package
}
