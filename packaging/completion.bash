# shellcheck shell=bash
# Completes mote's commands and options from its own help. zsh takes this too, after `autoload bashcompinit`.
_mote() {
  local mote=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} words=
  if ((COMP_CWORD == 1)); then
    words="$("$mote" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z-]*\) .*/\1/p') --help --version"
  elif [[ $word == -* ]]; then
    words=$("$mote" "$command" --help 2>/dev/null | sed -n 's/^  \(-[-A-Za-z]*\) .*/\1/p')
  elif [[ $previous == --manifest || $previous == serve || $previous == assemble ]]; then
    words="full slim raspberry-pi smart-meter $(compgen -f -X '!*.yaml' -- "$word")"
  elif [[ $previous == --engine ]]; then
    words="auto interpreter jit"
  elif [[ $previous == builtins ]]; then
    words=$("$mote" builtins --json | sed -n 's/^  {"name":"\([^"]*\)".*/\1/p')
  elif [[ $previous == ctl || $previous == "do" ]]; then
    words="TinyC TinyCRun TinyCStop TinyCReset TinyCAuto TinyCExec TinyCInfo"
    words+=" Packs PackLoad PackUnload PackReload ManifestReload Board Status Power Meters MeterScan MeterRecord"
  elif [[ $previous == Pack* ]]; then
    words=$("$mote" packs | sed '1d; s/ .*//')
  fi
  # shellcheck disable=SC2207
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _mote mote
