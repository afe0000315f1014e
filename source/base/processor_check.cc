// Tells the user, instead of crashing, if the processor lacks instructions that this build uses.
//
// The check runs before the initialisers of all libraries, since even those of deal.II may call the
// program's own copy of an inline function. So it uses neither the C++ library nor any instruction
// beyond the first x86-64's. Executables pull it in by the symbol at the end of this file.

#include <unistd.h>

#include <cstring>

#ifdef __x86_64__
#define TERCET_BASELINE __attribute__((target("arch=x86-64,no-sse3")))

// Only ELF has a place before the libraries' initialisers; elsewhere the check comes after them.
#ifdef __ELF__
#define TERCET_CONSTRUCTOR
#else
#define TERCET_CONSTRUCTOR __attribute__((constructor))
#endif

// The compiler defines a macro as 1 for each extension that it may use.
#define TERCET_TEXT(macro) #macro
#define TERCET_REQUIRE(macro, name)                                                                \
  if (sizeof(TERCET_TEXT(macro)) == sizeof("1") && !__builtin_cpu_supports(name))                  \
  report(name, n_missing++)

namespace
{
  TERCET_BASELINE void say(const char *text)
  {
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, text, std::strlen(text));
  }

  TERCET_BASELINE void report(const char *name, const int n_before)
  {
    say(n_before == 0 ? "This processor lacks instructions that Tercet was built for: " : ", ");
    say(name);
  }

  TERCET_BASELINE TERCET_CONSTRUCTOR void check_processor()
  {
    __builtin_cpu_init();
    int n_missing = 0;
    TERCET_REQUIRE(__SSE3__, "sse3");
    TERCET_REQUIRE(__SSSE3__, "ssse3");
    TERCET_REQUIRE(__SSE4_1__, "sse4.1");
    TERCET_REQUIRE(__SSE4_2__, "sse4.2");
    TERCET_REQUIRE(__SSE4A__, "sse4a");
    TERCET_REQUIRE(__POPCNT__, "popcnt");
    TERCET_REQUIRE(__AVX__, "avx");
    TERCET_REQUIRE(__AVX2__, "avx2");
    TERCET_REQUIRE(__FMA__, "fma");
    TERCET_REQUIRE(__FMA4__, "fma4");
    TERCET_REQUIRE(__XOP__, "xop");
    TERCET_REQUIRE(__BMI__, "bmi");
    TERCET_REQUIRE(__BMI2__, "bmi2");
    TERCET_REQUIRE(__GFNI__, "gfni");
    TERCET_REQUIRE(__AVX512F__, "avx512f");
    TERCET_REQUIRE(__AVX512CD__, "avx512cd");
    TERCET_REQUIRE(__AVX512DQ__, "avx512dq");
    TERCET_REQUIRE(__AVX512BW__, "avx512bw");
    TERCET_REQUIRE(__AVX512VL__, "avx512vl");
    TERCET_REQUIRE(__AVX512VBMI__, "avx512vbmi");
    TERCET_REQUIRE(__AVX512VBMI2__, "avx512vbmi2");
    TERCET_REQUIRE(__AVX512VNNI__, "avx512vnni");
    TERCET_REQUIRE(__AVX512VPOPCNTDQ__, "avx512vpopcntdq");
#if __GNUC__ >= 12 // Older compilers do not know the name.
    TERCET_REQUIRE(__AVX512FP16__, "avx512fp16");
#endif
    if (n_missing == 0)
      return;
    say(".\nBuild it on this machine, or for an older instruction set, as with "
        "cmake -DTERCET_ARCH=x86-64-v2.\n");
    _exit(1);
  }
} // namespace
#else
namespace
{
  void check_processor() {}
} // namespace
#endif

extern "C" {
#ifdef __ELF__
__attribute__((section(".preinit_array"), used))
#endif
void (*tercet_processor_check)() = check_processor;
}
