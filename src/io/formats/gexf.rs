//! Gephi's GEXF. Times and hierarchies are ignored.

use super::{
    declared::Declared,
    xml::{Step, walk},
};
use crate::request::{Builder, Direction};
use crate::text::Result;

pub fn parse(text: &str) -> Result<Builder> {
    let (mut builder, mut vertices, mut directed) = (Builder::default(), Declared::new(text), None);
    walk(text, |step, line| {
        let Step::Open(element) = step else { return Ok(()) };
        match element.name.as_str() {
            "graph" if directed.is_some() => return Err("a second graph: a file holds one".into()),
            "graph" => directed = Some(element.has("defaultedgetype", "directed")?),
            "node" => {
                let v = vertices.declare(&element.require("id")?)?;
                vertices.label(v, &element.get("label")?.unwrap_or_default());
            }
            "edge" => {
                let u = vertices.mention(&element.require("source")?, line)?;
                let v = vertices.mention(&element.require("target")?, line)?;
                let is_arc = element.get("type")?.map(|kind| kind == "directed").or(directed);
                builder.direction = Direction::declared(is_arc == Some(true));
                builder.edge(u, v, element.get("weight")?.as_deref(), line)?;
            }
            _ => {}
        }
        Ok(())
    })?;
    directed.ok_or("there is no <graph> in it")?;
    vertices.finish(&mut builder)?;
    Ok(builder)
}
