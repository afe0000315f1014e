# A project of its own, which uses an installed Tercet as any other would.
cmake_minimum_required(VERSION 3.21)

find_package(Tercet QUIET) # Before project(), this only selects deal.II's compiler.
project(TercetExamples LANGUAGES C CXX)
find_package(Tercet REQUIRED)

add_executable(isothermal isothermal/isothermal.cc)
target_link_libraries(isothermal PRIVATE Tercet::Tercet)

add_executable(limiter limiter/limiter.cc)
target_link_libraries(limiter PRIVATE Tercet::Tercet)

add_executable(advection_diffusion advection_diffusion/advection_diffusion.cc)
target_link_libraries(advection_diffusion PRIVATE Tercet::DG0)
