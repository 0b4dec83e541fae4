# shellcheck shell=bash
# Bash completion for mdaenc, mdadec, mdadump and sslc. It reads --help, so that it cannot fall behind.

_mda_tool() {
  local tool=$1 word=$2 previous=$3 options value words=""
  options=$("$tool" --help | sed -n '/^Usage:/,$ s/^  \(-.*\)/\1/p' | sed 's/  .*//; s/,//')
  value=$(sed -nE "s/^(.* )?${previous//[^a-z-]/_}( --[a-z-]+)? ([^-].*)/\\3/p" <<< "$options")
  if [[ $previous == --layout ]]; then
    words=$("${tool%mda*}mdadec" --list-layouts | cut -d ' ' -f 1 | grep -vE 'ambix|binaural')
    [[ $tool == *mdaenc ]] || words+=" binaural $(echo ambix{1..7})"
  elif [[ $value == *[a-z0-9]* ]]; then
    words=${value//|/ }
  elif [[ -z $value && $word == -* ]]; then
    words=$(grep -oE -- '--[a-z-]+' <<< "$options")
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _mda_tool mdaenc mdadec mdadump sslc
