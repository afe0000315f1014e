// Takes steps of a case, and prints their speed and what the busiest rank communicates in each.
//
//     probe packs|scalars STEPS CASE.prm [KEY=VALUE...]

#include <tercet/base/mpi_scope.h>
#include <tercet/driver/run.h>
#include <tercet/equations/built_in.h>

#include <malloc.h>

#include <iostream>

namespace
{
  /// Messages, their bytes, and collective operations.
  std::array<double, 3> counts = {};

  void count_message(const int length, MPI_Datatype type)
  {
    int bytes = 0;
    PMPI_Type_size(type, &bytes);
    counts[0] += 1.;
    counts[1] += 1. * length * bytes;
  }

  void probe(const std::vector<std::string> &words)
  {
    using namespace tercet::internal;
    const Communicator world(MPI_COMM_WORLD);
    Case input =
      read_case(words.at(2), {words.begin() + 3, words.end()}, built_in_vocabulary(), world);
    input.settings.scheme.vectorize = words.at(0) != "scalars";

    const auto heap = [] { return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd); };
    const double heap_before = heap();
    Run run(input, built_in_catalogue(), world);
    run.step();

    const int steps = std::stoi(words.at(1));
    const long long cell_steps = run.solver.progress().cell_steps;
    const double start = seconds_now();
    counts = {};
    for (int step = 0; step < steps; ++step)
      run.step();
    const double speed =
      static_cast<double>(run.solver.progress().cell_steps - cell_steps) / (seconds_now() - start);

    std::array<double, 4> most = {
      counts[0] / steps, counts[1] / steps, counts[2] / steps, heap() - heap_before};
    world.max(most.data(), most.size());
    if (world.is_root())
      std::cout << R"({"speed": )" << speed << R"(, "messages": )" << most[0] << R"(, "bytes": )"
                << most[1] << R"(, "collectives": )" << most[2] << R"(, "heap": )" << most[3]
                << "}\n";
  }
} // namespace

// MPI's profiling interface lets these stand in for the calls that Tercet, deal.II and p4est make.
extern "C" {
int MPI_Isend(const void *buf,
              int count,
              MPI_Datatype datatype,
              int dest,
              int tag,
              MPI_Comm comm,
              MPI_Request *request)
{
  count_message(count, datatype);
  return PMPI_Isend(buf, count, datatype, dest, tag, comm, request);
}

int MPI_Send(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm)
{
  count_message(count, datatype);
  return PMPI_Send(buf, count, datatype, dest, tag, comm);
}

int MPI_Allreduce(
  const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op, MPI_Comm comm)
{
  counts[2] += 1.;
  return PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
}

int MPI_Allgather(const void *sendbuf,
                  int sendcount,
                  MPI_Datatype sendtype,
                  void *recvbuf,
                  int recvcount,
                  MPI_Datatype recvtype,
                  MPI_Comm comm)
{
  counts[2] += 1.;
  return PMPI_Allgather(sendbuf, sendcount, sendtype, recvbuf, recvcount, recvtype, comm);
}

int MPI_Bcast(void *buffer, int count, MPI_Datatype datatype, int root, MPI_Comm comm)
{
  counts[2] += 1.;
  return PMPI_Bcast(buffer, count, datatype, root, comm);
}

int MPI_Barrier(MPI_Comm comm)
{
  counts[2] += 1.;
  return PMPI_Barrier(comm);
}
}

int main(int argc, char **argv)
{
  const tercet::MpiScope mpi(argc, argv);
  try
    {
      probe({argv + 1, argv + argc});
    }
  catch (const std::exception &error)
    {
      std::cerr << error.what() << '\n';
      return 1;
    }
}
