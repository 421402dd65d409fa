#include "cli/dispatch.hpp"

int main(int count, char** words) { return fadeout::run_program(count, words); }
