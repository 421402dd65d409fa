# shellcheck shell=bash
# Bash completion for fadeout. Commands, options and examples come from the program itself.
_fadeout() {
  local word=${COMP_WORDS[COMP_CWORD]} command=${COMP_WORDS[1]} choices=''
  case ${COMP_WORDS[COMP_CWORD - 1]} in
    --format) choices='table csv json' ;;
    --figure-format) choices='svg pdf png' ;;
    --simd) choices='auto avx512 avx2 portable' ;;
    *)
      if ((COMP_CWORD == 1)); then
        choices="--help --version $("$1" --help | sed -n 's/^  \([a-z]\+\) .*/\1/p')"
      elif [[ $word == -* ]]; then
        choices=$("$1" "$command" --help 2> /dev/null | sed -n 's/^  \(-. \[ \)\?\(--[a-z-]*\).*/\2/p')
      elif [[ $command == example ]]; then
        choices=$("$1" example --format csv | sed '1d; s/,.*//')
      elif [[ $command == keys ]]; then
        choices='macdonald garki ross imperial vivax'
      elif [[ $command == limits ]]; then
        choices='macdonald garki ross imperial vivax individual binomial deterministic fit forecast'
      elif [[ $command == export ]] && ((COMP_CWORD == 3)); then
        choices='points series replicates samples sensitivity places place_series calibration burden
          years costs burden_totals information estimates fits observations quiet_months
          transmission draws answer scenario'
      fi
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _fadeout fadeout
