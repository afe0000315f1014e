#include <tercet/keys/declarations.h>

#include <deque>

namespace tercet::internal
{
  std::deque<Key> declare_keys(CaseDraft &draft)
  {
    KeyList keys(draft);
    declare_opening_keys(keys);
    declare_steady_keys(keys);
    declare_mesh_keys(keys);
    declare_equation_keys(keys);
    declare_refinement_keys(keys);
    declare_state_keys(keys);
    declare_start_keys(keys);
    declare_boundary_keys(keys);
    declare_scheme_keys(keys);
    declare_exact_solution_keys(keys);
    declare_output_keys(keys);
    declare_measurement_keys(keys);
    declare_picture_keys(keys);
    declare_checkpoint_keys(keys);
    return std::move(keys.keys);
  }

  void check_rules(const std::deque<Key> &keys, CaseDraft &draft)
  {
    for (const Key &key : keys)
      {
        for (const Key::Text &rule : key.rules)
          if (const std::string rest = draft.problems.is_sound(key.name) ? rule() : "";
              !rest.empty())
            draft.problems.report(key.name, rest);
        if (!draft.problems.is_sound("Dimension"))
          return;
      }

    for (const Key &key : keys)
      if (key.joint_rule)
        key.joint_rule();
  }

  void validate(const Settings &settings, const Vocabulary &vocabulary)
  {
    CaseDraft draft(vocabulary, settings);
    check_rules(declare_keys(draft), draft);
    draft.problems.throw_if_any();
  }
} // namespace tercet::internal
