//! `report.html`: what it shows, for runs of any size and ending, and what a browser makes of it.

use crate::support::{Case, Run};
use serde_json::{Value, json};
use std::process::Command;
use std::{env, fs};

const TITLE: &str = r#"=A </title><script>document.title = "run"</script> <img src=x> & 'B'"#;

/// An L of two solids. Its temperature rises with x + 2 y + z, and hardly changes in the run.
fn corner(dim: usize) -> Case {
    let [zero, one, cells] = [", 0", ", 0.5", ", 3"].map(|z| if dim == 3 { z } else { "" });
    let solid = "model: conduction
    material: {density: 1, heat_capacity: 1, conductivity: 1}
    initial: {temperature: 300 + x + 2 * y + z}
    boundaries: {default: wall}";
    Case::yaml(&format!(
        "title: {}
time: {{end: 1.0e-6, step: 2.5e-7}}
zones:
  ell:
    {solid}
    mesh:
      blocks:
        - {{min: [0, 0{zero}], max: [2, 1{one}], cells: [8, 4{cells}], patches: {{xmax: '<b>\"east\"'}}}}
        - {{min: [0, 1{zero}], max: [1, 2{one}], cells: [4, 4{cells}]}}
  foot:
    {solid}
    mesh: {{box: {{min: [2, 0{zero}], max: [3, 1{one}], cells: [4, 7{cells}]}}}}
couplings: [{{between: ['ell.<b>\"east\"', foot.xmin], kind: thermal, scheme: implicit}}]
probes:
  mean: {{zone: ell, field: temperature, reduce: mean}}
lines:
  slant: {{zone: ell, from: [1.9, 0.9{zero}], to: [0.9, 1.9{zero}]}}",
        json!(TITLE)
    ))
}

fn report(run: &Run) -> String {
    fs::read_to_string(run.file("report.html")).unwrap()
}

/// The cells of the table row that begins with these words.
fn row<'a>(report: &'a str, start: &str) -> Vec<&'a str> {
    let row = report
        .lines()
        .find_map(|line| line.strip_prefix("<tr><td>").filter(|row| row.starts_with(start)));
    row.unwrap().trim_end_matches("</td></tr>").split("</td><td>").collect()
}

#[test]
fn both_sides_of_a_coupling_show_the_exact_heat_flow() {
    let report = report(&corner(2).run());
    for side in &row(&report, "ell.")[2..4] {
        assert!((side.parse::<f64>().unwrap() + 1.0).abs() < 1e-3, "{side}");
    }
    assert_eq!(row(&report, "zone foot")[1..3], ["28", "4"]);
    assert!(!report.contains("<script") && !report.contains("<b>"));
}

#[test]
fn a_failed_run_says_why_and_a_resumed_one_shows_its_whole_history() {
    let case =
        Case::named("sod").set("probes.most", "{field: pressure, reduce: max}").set("cells", 50);
    let drained = case.clone().set("zones.gas.sources", "[{heat: 'if(t > 0.1, -1.0e9, 0)'}]");
    let failed = report(&drained.attempt().exited(3));
    assert!(failed.contains("The run failed") && failed.contains("zone `gas` diverged"));
    assert_eq!(row(&failed, "most")[4], "1");

    case.run();
    let resumed = report(&case.set("time.end", 2).resume().exited(0));
    let [last, largest] =
        [2, 4].map(|column| row(&resumed, "most")[column].parse::<f64>().unwrap());
    assert!(last < 0.4 && largest >= 1.0, "{last}, {largest}");
}

#[test]
fn its_size_does_not_grow_with_the_run() {
    let noise = "{field: velocity, at: [0.5]}";
    let long = Case::named("sod").set("cells", 8).set("time.window", 2.5e-6).set("probes.u", noise);
    let large = corner(2).set("zones.foot.mesh.box.cells", "[300, 300]");
    for case in [long, large] {
        assert!(report(&case.run()).len() < 150_000);
    }
}

/// Reads the report in a frame, and the colours at three corners of its first picture.
const INSPECTOR: &str = r#"<iframe src="report.html" width="400"></iframe><pre></pre><script>
onload = async () => {
  const page = frames[0].document, texts = query => [...page.querySelectorAll(query)].map(it => it.textContent);
  const load = element => new Promise(done => {
    const image = new Image();
    image.onload = image.onerror = () => done(image);
    image.src = element.getAttribute("href");
  });
  const images = await Promise.all([...page.querySelectorAll("image")].map(load));
  const {width, height} = images[0], canvas = new OffscreenCanvas(width, height).getContext("2d");
  canvas.drawImage(images[0], 0, 0);
  const corners = [[0, height - 1], [Math.floor(width / 2) - 2, 0], [width - 1, 0]];
  const alphas = canvas.getImageData(0, 0, width, height).data.filter((_, k) => k % 4 == 3);
  document.querySelector("pre").textContent = encodeURIComponent(JSON.stringify({
    titles: [page.title, ...texts("h1")],
    headings: texts("h2"),
    foreign: page.querySelectorAll("script, img, b, link, [src], [href]:not([href^='data:'])").length,
    broken: images.filter(image => !image.width).length,
    overflows: page.documentElement.scrollWidth > page.documentElement.clientWidth,
    colours: corners.map(([x, y]) => [...canvas.getImageData(x, y, 1, 1).data]),
    filled: alphas.filter(alpha => alpha).length / alphas.length,
  }));
};
</script>"#;

fn inspect(case: &Case) -> Value {
    let (page, profile) = (case.run().file("inspector.html"), tempfile::tempdir().unwrap());
    fs::write(&page, INSPECTOR).unwrap();
    let mut chromium = Command::new(env::var_os("COUPLET_CHROMIUM").unwrap_or("chromium".into()));
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    chromium.args(["--disable-background-networking", "--disable-component-update"]);
    chromium.args(["--host-resolver-rules=MAP * ~NOTFOUND", "--allow-file-access-from-files"]);
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&page.metadata().unwrap()) == 0 {
        // Chromium does not start as root with its sandbox.
        chromium.arg("--no-sandbox");
    }
    chromium.arg(format!("--user-data-dir={}", profile.path().display()));
    let output =
        chromium.args(["--virtual-time-budget=10000", "--dump-dom"]).arg(page).output().unwrap();
    let dom = String::from_utf8(output.stdout).unwrap();
    let encoded =
        dom.split_once("<pre>").and_then(|(_, rest)| rest.split_once("</pre>")).expect(&dom).0;
    let decode = |part: &str| {
        format!("{}{}", char::from(u8::from_str_radix(&part[..2], 16).unwrap()), &part[2..])
    };
    serde_json::from_str(&encoded.split('%').skip(1).map(decode).collect::<String>()).unwrap()
}

#[test]
#[cfg_attr(not(has_chromium), ignore = "needs Chromium")]
fn a_browser_shows_the_field_and_keeps_markup_as_text() {
    for dim in [2, 3] {
        let seen = inspect(&corner(dim));
        assert_eq!(seen["titles"], json!([TITLE, TITLE]));
        let headings = [
            "Probes",
            "Zone ell",
            "Zone foot",
            "Line slant",
            "Interface balances",
            "Coupling iterations",
            "Where the time went",
        ];
        assert_eq!(seen["headings"], json!(headings));
        assert_eq!(
            [&seen["foreign"], &seen["broken"], &seen["overflows"]],
            [&json!(0), &json!(0), &json!(false)]
        );
        // The two ends of viridis, and nothing where the L is not.
        assert_eq!(seen["colours"], json!([[68, 1, 84, 255], [253, 231, 37, 255], [0, 0, 0, 0]]));
        assert!((seen["filled"].as_f64().unwrap() - 0.75).abs() < 1e-3);
    }
}
