// Written against release 1.0. It must keep compiling and working as it is.
#include <fadeout/study/results.hpp>
#include <fadeout/study/study.hpp>
#include <iostream>

int main() {
  try {
    const auto study = fadeout::Study::load("kankiya.toml", {"replicates=200"});
    fadeout::RunOptions options;
    options.threads = 2;
    options.on_message = [](const std::string& text) { std::cerr << text << '\n'; };
    if (study.run("library.h5", options) == fadeout::Ending::stopped) return 75;

    const fadeout::Results results("library.h5");
    for (const double chance : results.numbers("fadeout_probability")) std::cout << chance << '\n';
    return results.attribute("scenario") == study.text() ? 0 : 1;
  } catch (const fadeout::InputError& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
