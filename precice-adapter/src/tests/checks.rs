//! What is found out before preCICE is called.

use super::{CONDUCTION, SOLID, Setup};
use couplet_core::Datum;

fn heat() -> Setup {
    Setup::new(CONDUCTION, &["Temperature"], &["Heat-Flux"])
}

#[track_caller]
fn refused(setup: Setup, words: &[&str]) {
    let error = setup.plan().err().expect("it is refused");
    assert!(error.is_input());
    assert!(words.iter().all(|word| error.to_string().contains(word)), "{error}");
}

#[test]
fn the_case_must_agree_with_the_configuration() {
    let data = |key: &str, value| heat().set(&format!("interfaces.Own-Mesh.{key}"), value);
    refused(heat().set("precice.participant", "own"), &["did you mean `Own`?"]);
    refused(heat().set("precice.config", "none.xml"), &["precice.config", "no such file"]);
    refused(heat().edit("Own-Mesh", "Own_Mesh"), &["case.yaml:4", "did you mean `Own_Mesh`?"]);
    refused(heat().edit("provide-mesh", "receive-mesh"), &["receives `Own-Mesh`"]);
    refused(heat().edit("dimensions='2'", "dimensions='3'"), &["config.xml:4", "is 2-D"]);
    refused(heat().edit("Heat-Flux", "HeatFlux"), &["did you mean `HeatFlux`?"]);
    refused(heat().edit("scalar name='Heat", "vector name='Heat"), &["config.xml:3", "scalar"]);
    refused(
        data("read", "Heat-Flux").set("interfaces.Own-Mesh.write", "Temperature"),
        &["move it"],
    );
    refused(data("write", "null"), &["does not write `Heat-Flux`"]);
    refused(data("read", "{name: Temperature, flip_normal: true}"), &["no direction"]);
    refused(heat().set("interfaces", "null"), &["no interface `Own-Mesh`"]);
}

#[test]
fn the_configuration_must_agree_with_itself() {
    refused(heat().edit("</mesh>", ""), &["config.xml:8", "not XML"]);
    refused(heat().edit("</precice-configuration>", ""), &["never closed"]);
    refused(heat().edit("precice-configuration", "html"), &["no preCICE configuration"]);
    refused(heat().edit("<participant name='Other'/>", "<solver-interface/>"), &["preCICE 2"]);
    refused(heat().edit("first='Other'", "first='Others'"), &["config.xml:7", "`Others`"]);
    refused(heat().edit("<use-data name='Temperature'/>", ""), &["`Temperature`"]);
    refused(heat().edit("from='Other' to='Own'", "from='Own' to='Other'"), &["nothing sends"]);
}

#[test]
fn likely_mistakes_are_warned_of() {
    let warnings = |setup: Setup| setup.plan().unwrap().1.warnings().join("\n");
    assert_eq!(warnings(heat()), "");
    let deaf = heat().set("interfaces.Own-Mesh.read", "null");
    assert!(warnings(deaf).contains("does not read `Temperature`"));
    let blind = heat().edit("</coupling", "<acceleration:IQN-ILS/></coupling");
    assert_eq!(warnings(blind.clone()), "");
    assert!(warnings(blind.edit("<exchange ", "<exchange substeps='1' ")).contains("may diverge"));
    let mapped = |constraint| {
        let other = format!(
            "<mesh name='Far'><use-data name='Force'/></mesh><participant name='Other'>\
             <mapping:rbf from='Far' to='Own-Mesh' constraint='{constraint}'/></participant>"
        );
        warnings(Setup::new(SOLID, &["Force"], &[]).edit("<participant name='Other'/>", &other))
    };
    assert!(mapped("consistent").contains("make it conservative"));
    assert_eq!(mapped("conservative"), "");
}

const JSON: &str = r#"{
	"participant_name":"Own",
	"precice_config_file_path": ".\/config.xml",
	"interfaces": [{
		"mesh_name": "Own-Mesh",
		"patches": ["ymax"],
		"location": "faceNodes",
		"read_data": [{"name": "Temperature", "solver_name": "T", "operation": "value"}],
		"write_data": [{"name": "Heat-Flux", "flip-normal": true}]
	}],
	"couplet": {"substeps": 3},
	"another_solver": {"delay": 1}
}"#;

fn with_json(old: &str, new: &str) -> Setup {
    Setup { json: Some(JSON.replace(old, new)), ..heat().set("precice", "null") }
}

#[test]
fn the_standard_adapter_configuration_replaces_both_sections() {
    let (simulation, plan) = with_json("\n", "\r\n").set("interfaces", "null").plan().unwrap();
    let interface = &simulation.interfaces()[0];
    assert_eq!((interface.positions().nrows(), plan.substeps), (21, 3));
    assert_eq!(interface.reads()[0].quantity, Datum::Temperature);
    assert!(interface.writes()[0].flip_normal);

    let vertices = |setup: Setup| setup.plan().unwrap().0.interfaces()[0].positions().nrows();
    assert_eq!(vertices(with_json(r#""patches": ["ymax"],"#, "")), 5);
    assert_eq!(vertices(Setup { json: Some("another solver's".into()), ..heat() }), 4);
}

#[test]
fn mistakes_in_the_adapter_configuration_have_their_lines() {
    refused(with_json("ymax", "top"), &["config.json:6", "unknown patch `top`"]);
    refused(with_json("faceNodes", "volumeCenters"), &["config.json:7", "faceCenters"]);
    refused(with_json("value", "gradient"), &["config.json:8", "operation"]);
    refused(with_json("\"T\"", "\"Tau\""), &["config.json:8", "solver_name"]);
    refused(with_json("Nodes\",", "Nodes\""), &["config.json:8", "not JSON"]);
    refused(with_json("precice_config_file_path", "config_file_name"), &["older format"]);
    refused(with_json("\"location\": \"faceNodes\"", "\"is_received\": true"), &["direct access"]);
    let twin =
        format!("{{{CONDUCTION}, mesh: {{box: {{min: [0, 0], max: [1, 1], cells: [1, 1]}}}}}}");
    refused(with_json("", "").set("zones.twin", &twin), &["as in own.ymax"]);
}
