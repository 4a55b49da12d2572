//! `thermophysicalProperties`, for one substance with constant properties.

use super::fields::Field;
use super::folder::Folder;
use crate::error::{Origin, Result};
use crate::foam::{Dictionary, Entry};
use std::rc::Rc;

pub(super) struct Thermo {
    pub file: Rc<Dictionary>,
    /// Whether the heat capacity is given at constant volume.
    pub gives_cv: bool,
}

impl Thermo {
    pub fn read(folder: &Folder, equation_of_state: &str) -> Result<Self> {
        let file = folder
            .settings(&["constant/thermophysicalProperties", "constant/physicalProperties"])?;
        let kind = file.section("thermoType")?;
        kind.require("mixture")?.choice(&["pureMixture"])?;
        kind.require("equationOfState")?.choice(&[equation_of_state])?;
        kind.require("transport")?.choice(&["const"])?;
        let gives_cv = kind.require("thermo")?.choice(&["hConst", "eConst"])? == "eConst";
        Ok(Self { file, gives_cv })
    }

    pub fn property(&self, section: &str, key: &str) -> Result<&Entry> {
        self.file.section("mixture")?.section(section)?.require(key)
    }

    pub fn heat_capacity(&self) -> Result<&Entry> {
        self.property("thermodynamics", if self.gives_cv { "Cv" } else { "Cp" })
    }

    /// In W/(m K), from the heat capacity at constant pressure.
    pub fn conductivity(&self, heat_capacity: f64) -> Result<f64> {
        let (viscosity, prandtl) =
            (self.property("transport", "mu")?, self.property("transport", "Pr")?);
        Ok(viscosity.number()? * heat_capacity / prandtl.positive()?)
    }

    /// The name of the model of τ, which must be among the `supported`, and its settings.
    pub fn regularisation(&self, supported: &[&str]) -> Result<(&str, &Dictionary)> {
        let qgd = self.file.section("QGD")?;
        let model = qgd.require("QGDCoeffs")?.choice(supported)?;
        Ok((model, qgd.optional(&format!("{model}Dict"), Entry::dictionary)?.unwrap_or(qgd)))
    }
}

/// The field `alphaQGD` that scales τ, if the case has one.
pub(super) fn alpha(folder: &Folder) -> Result<Option<(f64, Origin)>> {
    if !folder.has_field("alphaQGD") {
        return Ok(None);
    }
    let Field { cells, origin, .. } = folder.field("alphaQGD", 1, [0.0; 4])?;
    if !cells.is_uniform() {
        return Err(origin.error("an `alphaQGD` that varies is not supported", "make it uniform"));
    }
    Ok(Some((cells.values[0], origin)))
}
