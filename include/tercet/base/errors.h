#pragma once

#include <stdexcept>
#include <string>

namespace tercet
{
  /// A failure with a message for the user. Every rank of a simulation throws the same one.
  class Error : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /// The case is wrong, and nothing was run.
  class InputError : public Error
  {
  public:
    using Error::Error;
  };

  /// A run cannot go on.
  class RunError : public Error
  {
  public:
    using Error::Error;
  };

  /// @cond
  namespace internal
  {
    /// A formula of the law has failed, which no resumed run can mend.
    class LawError : public RunError
    {
    public:
      using RunError::RunError;
    };

    /// What goes wrong before the first step is the case's fault.
    [[noreturn]] inline void fail(const bool is_at_start, const std::string &message)
    {
      if (is_at_start)
        throw InputError(message);
      throw RunError(message);
    }
  } // namespace internal
  /// @endcond
} // namespace tercet
