//! Mistakes that a newcomer makes in a case file. Each gets the file, the line and a remedy.

use crate::support::Case;

const CASE: &str = "couplet: 1
title: Hot gas beside a pool and a panel
parameters:
  speed: 0.1
inputs: {load: 0}
time: {end: 1.0e-6}
gravity: [0, -9.81]
zones:
  gas:
    model: qgd
    mesh:
      box: {min: [0, 0], max: [1, 1], cells: [4, 4]}
    material:
      gamma: 1.4
      gas_constant: 287
      viscosity: 1.8e-5
    initial: {pressure: 1.0e5, temperature: 400}
    boundaries:
      xmin: {type: inlet, velocity: [speed, 0], temperature: 400}
      ymax: {type: outlet, pressure: 1.0e5}
    numerics: {smoothing: adaptive}
  pool:
    model: qhd
    mesh: {box: {min: [0, -1], max: [1, 0], cells: [3, 3]}}
    material:
      density: 1000
      viscosity: 0.001
      prandtl: 7
      heat_capacity: 4200
      expansion: 2.0e-4
      reference_temperature: 300
    boundaries:
      default: wall
  panel:
    model: cabaret-solid
    mesh: {box: {min: [1, 0], max: [1.1, 1], cells: [2, 8]}}
    material: {density: 7800, young: 2.0e11, poisson: 0.3}
    boundaries:
      default: clamped
      xmax: {type: load, pressure: {table: load.csv}}
couplings:
  - {between: [gas.ymin, pool.ymax], kind: thermal}
  - between: [gas.xmax, panel.xmin]
    kind: mechanical
probes:
  middle: {zone: panel, field: displacement, at: [1.05, 0.5]}
  heat: {zone: gas, field: heat_flow, patch: ymin}
signals: {load: middle.x}
lines:
  axis: {zone: gas, from: [0.5, 0], to: [0.5, 1], points: 5}
";

fn case(text: &str) -> Case {
    Case::yaml(text).with_file("load.csv", "time,push\n0,1\n1,2\n")
}

/// Checks the case with `right` replaced by `wrong`. The line to blame is the one that then holds
/// `blamed`, or the first one changed.
#[track_caller]
fn refused(right: &str, wrong: &str, blamed: Option<&str>, remedy: &str) {
    assert_eq!(CASE.matches(right).count(), 1, "`{right}` must name one place");
    let text = CASE.replace(right, wrong);
    let place = blamed.map_or(CASE.find(right), |blamed| text.find(blamed)).unwrap();
    let line = 1 + text[..place].matches('\n').count();
    let run = case(&text).check().exited(2).said(&format!("case.yaml:{line}: "));
    let given = run.stderr.split_once("remedy: ").map_or("", |(_, given)| given);
    assert!(given.contains(remedy), "no remedy `{remedy}` in: {}", run.stderr);
}

macro_rules! mistakes {
    ($($name:ident: $right:literal => $wrong:literal $(at $blamed:literal)?, $remedy:literal;)+) => {$(
        #[test]
        fn $name() {
            refused($right, $wrong, None$(.or(Some($blamed)))?, $remedy);
        }
    )+};
}

#[test]
fn the_case_itself_is_sound() {
    case(CASE).check().exited(0);
}

#[test]
fn a_mistake_in_a_table_is_blamed_on_its_row() {
    let falling = case(CASE).with_file("load.csv", "time,a\n0,1\n2,2\n1,3\n");
    falling.check().exited(2).said("load.csv:4: ").said("rising time");
}

/// Each `&` might start an anchor, whose name must not be sought to the end of the line.
#[test]
fn a_line_of_a_million_ampersands_is_refused() {
    Case::yaml(&format!("a: [{}]", "a&".repeat(1_000_000))).check().exited(2).said("key `a`");
}

// Spelling.
mistakes! {
    misspelt_section: "probes:" => "probe:", "did you mean `probes`";
    misspelt_key: "gas_constant" => "gas_const", "did you mean `gas_constant`";
    capitalised_key: "model: qgd" => "Model: qgd", "did you mean `model`";
    misspelt_model: "cabaret-solid" => "cabaret_solid", "did you mean `cabaret-solid`";
    misspelt_patch: "ymax: {type: outlet" => "y_max: {type: outlet", "did you mean `ymax`";
    misspelt_boundary_type: "default: wall" => "default: wal", "did you mean `wall`";
    misspelt_coupled_zone: "pool.ymax" => "pol.ymax", "did you mean `pool`";
    misspelt_coupled_patch: "panel.xmin" => "panel.left", "xmin, xmax";
    misspelt_kind: "kind: mechanical" => "kind: mechanic", "did you mean `mechanical`";
    misspelt_field: "field: displacement" => "field: displacment", "did you mean `displacement`";
    misspelt_parameter: "[speed, 0]" => "[sped, 0]", "did you mean `speed`";
    misspelt_option: "adaptive" => "adaptative", "did you mean `adaptive`";
    misspelt_input: "{load: middle.x}" => "{lod: middle.x}", "did you mean `load`";
    misspelt_column: "load.csv}" => "load.csv, column: puhs}", "did you mean `push`";
    misspelt_signal: "middle.x" => "midle.x", "did you mean `middle.x`";
}

// Numbers and expressions.
mistakes! {
    negative_density: "density: 1000" => "density: -1000", "above zero";
    negative_viscosity: "viscosity: 0.001" => "viscosity: -0.001", "zero or";
    negative_end: "end: 1.0e-6" => "end: -1", "zero or";
    gauge_pressure_in_a_gas: "{pressure: 1.0e5," => "{pressure: 0,", "absolute";
    gamma_of_one: "gamma: 1.4" => "gamma: 1", "above 1";
    incompressible_solid: "poisson: 0.3" => "poisson: 0.5", "below 0.5";
    unit_after_a_number: "density: 1000" => "density: 1000 kg/m3", "SI units";
    unit_glued_to_a_number: "young: 2.0e11" => "young: 200GPa", "SI units";
    decimal_comma: "gamma: 1.4" => "gamma: 1,4", "decimals with a point";
    decimal_comma_in_a_map: "poisson: 0.3" => "poisson: 0,3", "decimals with a point";
    decimal_comma_in_a_list: "[0, -9.81]" => "[0, -9,81]", "decimals with a point";
    unquoted_comma_in_a_list: "[speed, 0]" => "[min(speed, t), 0]", "in quotes";
    unquoted_comma_in_a_map: "1.0e5, temperature: 400}" => "if(x < 1, 2, 1), temperature: 400}", "in quotes";
    python_power: "young: 2.0e11" => "young: 2*10**11", "`^`";
    missing_multiplication: "[speed, 0]" => "[2 speed, 0]", "write `*`";
    unclosed_bracket_in_an_expression: "prandtl: 7" => "prandtl: (3 + 4", "missing `)`";
    division_by_zero: "prandtl: 7" => "prandtl: 7 / 0", "division by zero";
    varying_material: "viscosity: 0.001" => "viscosity: 0.001 * t", "only numbers and parameters";
    fractional_cells: "cells: [3, 3]" => "cells: [10 / 3, 3]", "whole number";
    no_cells: "cells: [3, 3]" => "cells: [0, 3]", "from 1";
    value_left_out: "heat_capacity: 4200" => "heat_capacity:", "a number";
}

// Vectors and meshes.
mistakes! {
    three_components_in_2d: "[speed, 0]" => "[speed, 0, 0]", "give 2 components";
    scalar_for_a_vector: "gravity: [0, -9.81]" => "gravity: 9.81", "[x, y]";
    vector_for_a_scalar: "outlet, pressure: 1.0e5" => "outlet, pressure: [1.0e5, 0]", "one number";
    list_without_commas: "cells: [4, 4]" => "cells: [4 4]", "comma";
    openfoam_vector: "gravity: [0, -9.81]" => "gravity: (0 -9.81 0)", "comma";
    cells_for_too_few_axes: "cells: [4, 4]" => "cells: 16", "give 2 components";
    corners_swapped: "[0, -1], max: [1, 0]" => "[0, 0], max: [1, -1]", "highest corner";
    zones_of_two_dimensions: "[0, -1], max: [1, 0], cells: [3, 3]" => "0, max: 1, cells: 3", "same dimension";
    missing_mesh_file: "box: {min: [0, 0], max: [1, 1], cells: [4, 4]}" => "file: gas.msh", "check the path";
    missing_table: "load.csv" => "loads.csv", "check the path";
    table_without_its_key: "{table: load.csv}" => "load.csv", "{table: FILE}";
    probe_outside_its_zone: "at: [1.05, 0.5]" => "at: [5, 0.5]", "move it into";
}

// YAML.
mistakes! {
    tab_indentation: "      gamma" => "\tgamma", "spaces";
    pasted_space: "model: qgd" => "model:\u{a0}qgd", "plain spaces";
    pasted_indentation: "      gamma" => "\u{a0}\u{a0}\u{a0}gamma", "plain spaces";
    too_little_indentation: "      gas_constant" => "     gas_constant", "indent";
    too_much_indentation: "      gas_constant" => "        gas_constant", "indent";
    no_space_after_a_colon: "gas_constant: 287" => "gas_constant:287", "then a space";
    no_space_after_a_first_colon: "gamma: 1.4" => "gamma:1.4", "then a space";
    no_space_after_a_colon_in_a_map: "{end: 1.0e-6}" => "{end:1.0e-6}", "then a space";
    equals_sign: "speed: 0.1" => "speed = 0.1", "with a colon";
    unclosed_brace: "{smoothing: adaptive}" => "{smoothing: adaptive", "close each";
    unclosed_quote: "title: Hot" => "title: \"Hot", "closing quote";
    colon_in_the_title: "title: Hot gas" => "title: Test 1: gas", "in quotes";
    backslash_in_the_title: "title: Hot gas beside a pool and a panel" => "title: \"\\alpha\"", "single quotes";
    key_given_twice: "prandtl: 7" => "density: 998", "remove or rename";
    undefined_alias: "{density: 7800, young: 2.0e11, poisson: 0.3}" => "*steel", "define `&name`";
    map_for_a_list: "  - {between: [gas.ymin, pool.ymax], kind: thermal}\n  - between: [gas.xmax, panel.xmin]\n  " => "  between: [gas.xmax, panel.xmin]\n" at "couplings:", "`- `";
}

// Meaning.
mistakes! {
    later_version: "couplet: 1" => "couplet: 2", "`couplet: 1`";
    missing_model: "    model: qhd\n" => "" at "pool:", "add `model`";
    missing_material_key: ", poisson: 0.3" => "", "add `poisson`";
    missing_thermal_key: "      prandtl: 7\n" => "" at "material:\n      density", "add `prandtl`";
    key_of_another_model: "gamma: 1.4" => "density: 1.2", "gas_constant";
    one_state_of_a_gas: "{pressure: 1.0e5, temperature: 400}" => "{pressure: 1.0e5}", "two of";
    three_states_of_a_gas: "{pressure: 1.0e5," => "{density: 1.2, pressure: 1.0e5,", "only two";
    patch_without_a_condition: "      ymax: {type: outlet, pressure: 1.0e5}\n" => "" at "gas:", "`default`";
    solid_condition_on_a_fluid: "default: wall" => "default: clamped", "wall, slip";
    boundary_without_a_type: "type: outlet, " => "", "add `type`";
    outlet_without_a_pressure: "{type: outlet, pressure: 1.0e5}" => "outlet", "pressure: ...";
    temperature_and_heat_flux: "default: wall" => "default: {type: wall, temperature: 1, heat_flux: 1}", "remove one";
    condition_on_a_coupled_patch: "default: clamped" => "xmin: clamped", "remove this entry";
    patch_without_its_zone: "gas.ymin" => "ymin", "ZONE.PATCH";
    wrong_kind_of_coupling: "kind: mechanical" => "kind: flow", "joins two fluids";
    probe_without_a_place: ", at: [1.05, 0.5]" => "", "`at`, `patch` or `reduce`";
    flow_at_a_point: "patch: ymin" => "at: [0.5, 0.5]", "give `patch`";
    parameter_named_like_a_coordinate: "speed: 0.1" => "t: 0.1", "another name";
    probe_named_time: "heat: {" => "time: {", "another name";
    line_named_like_a_path: "axis:" => "../axis:", "letters, digits";
    zone_named_like_a_path: "  pool:" => "  /tmp/pool:", "letters, digits";
    zone_named_like_a_result: "  pool:" => "  Checkpoint:", "another name";
    zone_named_with_markup: "  pool:" => "  <b>pool:", "letters, digits";
    probe_named_like_a_formula: "heat: {" => "=SUM(A1): {", "letters, digits";
}
