//! What preCICE's configuration says about one participant.

use crate::xml::{Document, Element};
use couplet_core::{Precice, Result};

#[derive(Clone, Copy)]
pub(crate) struct Config<'a> {
    pub root: Element<'a>,
    pub participant: Element<'a>,
}

/// An `<exchange>` within its coupling scheme.
#[derive(Clone, Copy)]
pub(crate) struct Exchange<'a> {
    scheme: Element<'a>,
    element: Element<'a>,
}

impl<'a> Config<'a> {
    pub fn new(document: &'a Document, precice: &Precice) -> Result<Self> {
        let root = document.root();
        if root.name() != "precice-configuration" {
            let problem = format!("this is no preCICE configuration: it begins <{}>", root.name());
            return Err(root.origin().error(problem, "give the path of precice-config.xml"));
        }
        if let Some(old) = root.all("solver-interface").next() {
            let remedy = "port it to version 3, as preCICE's porting guide describes";
            return Err(old.origin().error("this configuration is for preCICE 2", remedy));
        }
        let participant =
            root.named("participant", precice.participant(), "participant", precice.origin())?;
        let config = Self { root, participant };
        config.check_names()?;
        if config.schemes().next().is_none() {
            return Err(participant.origin().error(
                format!("`{}` takes part in no coupling scheme", config.name()),
                "name it in a <coupling-scheme:...>, with the data that it exchanges",
            ));
        }
        Ok(config)
    }

    pub fn name(self) -> &'a str {
        self.participant.text("name")
    }

    /// Those that the participant takes part in.
    pub fn schemes(self) -> impl Iterator<Item = Element<'a>> {
        self.root.all("coupling-scheme").filter(move |scheme| {
            members(*scheme).any(|(element, attribute)| element.text(attribute) == self.name())
        })
    }

    /// The exchanges of some data whose `end`, `from` or `to`, is the participant.
    pub fn exchanges(self, data: &str, end: &str) -> impl Iterator<Item = Exchange<'a>> {
        let within = |scheme: Element<'a>| {
            scheme.all("exchange").map(move |element| Exchange { scheme, element })
        };
        self.schemes().flat_map(within).filter(move |Exchange { element, .. }| {
            element.text("data") == data && element.text(end) == self.name()
        })
    }

    /// The mappings, of any participant, that carry some data and whose `end` is this mesh.
    pub fn mappings(self, data: &str, mesh: &str, end: &str) -> impl Iterator<Item = Element<'a>> {
        let carries = move |name: &str| {
            let mesh = self.root.all("mesh").find(|mesh| mesh.text("name") == name);
            mesh.is_some_and(|mesh| mesh.all("use-data").any(|used| used.text("name") == data))
        };
        let all = self.root.all("participant").flat_map(|participant| participant.all("mapping"));
        all.filter(move |mapping| {
            mapping.text(end) == mesh && ["from", "to"].iter().all(|e| carries(mapping.text(e)))
        })
    }

    /// Whether the participant sets the length of each time window by its own step.
    pub fn sets_windows(self) -> bool {
        self.schemes().any(|scheme| {
            scheme.all("time-window-size").any(|size| size.text("method") == "first-participant")
                && scheme.all("participants").any(|pair| pair.text("first") == self.name())
        })
    }

    /// When the last of its schemes ends (s), if all of them say.
    pub fn end(self) -> Option<f64> {
        let end = |scheme: Element<'a>| {
            let value = |kind| scheme.all(kind).next()?.text("value").trim().parse::<f64>().ok();
            let counted = value("max-time-windows").zip(value("time-window-size"));
            let ends = value("max-time").into_iter().chain(counted.map(|(n, size)| n * size));
            ends.filter(|&end| end > 0.0).reduce(f64::min)
        };
        self.schemes().try_fold(0.0, |latest, scheme| Some(end(scheme)?.max(latest)))
    }

    /// The folders in which it meets its partners, from the working directory.
    pub fn meeting_places(self) -> impl Iterator<Item = &'a str> {
        let is_own = move |link: &Element| {
            ["acceptor", "connector"].iter().any(|role| link.text(role) == self.name())
        };
        self.root
            .all("m2n")
            .filter(is_own)
            .map(|link| link.get("exchange-directory").unwrap_or("."))
    }

    /// Every participant, mesh and data name that the file uses must be one that it declares.
    fn check_names(self) -> Result<()> {
        let root = self.root;
        let declared = |kind, user: Element<'a>, attribute| {
            root.named(kind, user.text(attribute), kind, user.origin())
        };
        let carried = |user: Element<'a>, attribute| {
            let what = format!("data of `{}`", user.text("mesh"));
            let mesh = declared("mesh", user, "mesh")?;
            mesh.named("use-data", user.text(attribute), &what, user.origin())
        };
        for used in root.all("mesh").flat_map(|mesh| mesh.all("use-data")) {
            declared("data", used, "name")?;
        }
        for participant in root.all("participant") {
            for mesh in participant.all("provide-mesh").chain(participant.all("receive-mesh")) {
                declared("mesh", mesh, "name")?;
            }
            for data in participant.all("read-data").chain(participant.all("write-data")) {
                carried(data, "name")?;
            }
        }
        for scheme in root.all("coupling-scheme") {
            for (element, attribute) in members(scheme) {
                declared("participant", element, attribute)?;
            }
            for exchange in scheme.all("exchange") {
                carried(exchange, "data")?;
                declared("participant", exchange, "from")?;
                declared("participant", exchange, "to")?;
            }
        }
        Ok(())
    }
}

impl<'a> Exchange<'a> {
    /// Whether to sample within a window. preCICE's default is to do so in implicit schemes, but
    /// that is taken up only where the acceleration sees the samples.
    pub fn has_substeps(self) -> bool {
        let by_default =
            || !self.scheme.name().ends_with("explicit") && self.blind_spot().is_none();
        self.element.get("substeps").map_or_else(by_default, is_on)
    }

    /// A quasi-Newton acceleration that looks only at each window's end. The samples within the
    /// window may then diverge.
    pub fn blind_spot(self) -> Option<Element<'a>> {
        self.scheme.all("acceleration").find(|method| {
            method.name().contains("IQN") && method.get("reduced-time-grid").is_none_or(is_on)
        })
    }

    pub fn is_initialized(self) -> bool {
        is_on(self.element.text("initialize"))
    }
}

fn is_on(word: &str) -> bool {
    ["1", "yes", "true", "on"].contains(&&*word.to_lowercase())
}

/// Each element and attribute that names one of a scheme's participants.
fn members(scheme: Element<'_>) -> impl Iterator<Item = (Element<'_>, &'static str)> {
    let pair = scheme.all("participants").flat_map(|pair| [(pair, "first"), (pair, "second")]);
    pair.chain(scheme.all("participant").map(|one| (one, "name")))
}
