#include "simulation/system.hpp"

#include "simulation/packer.hpp"

namespace fadeout {

std::unique_ptr<Packer> System::packer() const { return nullptr; }

}  // namespace fadeout
