use super::{Error, Graph};
use crate::request::{Builder, Direction};
use crate::text::{self, names::Interner};

/// Vertices that are named by numbers below this are found in an array, and others by hashing.
const SMALL_NUMBERS: usize = 1 << 20;

/// Makes a [`Graph`] of vertices, undirected edges and arcs. A weight counts exactly as it prints.
///
/// ```
/// use clustercert::{GraphBuilder, Options, Problem, solve};
///
/// let mut builder = GraphBuilder::default();
/// builder.arc("a", "b").weighted_arc("b", "a", 2.5).edge("c", "d").vertex("alone");
/// let answer = solve(&Problem::modularity().as_given(), &builder.build()?, &Options::default())?;
/// assert_eq!(answer.problem(), "modularity --resolution 1 --directed");
/// assert_eq!(answer.clusters().unwrap(), [vec!["a", "b"], vec!["c", "d"], vec!["alone"]]);
/// # Ok::<(), clustercert::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GraphBuilder {
    builder: Builder,
    names: Interner,
    /// The first thing that went wrong.
    fault: Option<text::Error>,
}

impl Default for GraphBuilder {
    fn default() -> Self {
        Self { builder: Builder::default(), names: Interner::new(SMALL_NUMBERS), fault: None }
    }
}

impl GraphBuilder {
    /// Adds a vertex, unless it is there already. An edge adds its ends by itself.
    pub fn vertex(&mut self, name: impl ToString) -> &mut Self {
        self.attempt(|_, names| names.vertex(&name.to_string()).map(drop))
    }

    /// As [`GraphBuilder::vertex`], with a weight for the problems that use one.
    pub fn weighted_vertex(&mut self, name: impl ToString, weight: impl ToString) -> &mut Self {
        self.attempt(|builder, names| {
            builder.vertex_weight(names.vertex(&name.to_string())?, &weight.to_string(), 0);
            Ok(())
        })
    }

    /// Adds an undirected edge, or a loop.
    pub fn edge(&mut self, u: impl ToString, v: impl ToString) -> &mut Self {
        self.add(&u.to_string(), &v.to_string(), None, Direction::Undirected)
    }

    /// As [`GraphBuilder::edge`], with a weight.
    pub fn weighted_edge(&mut self, u: impl ToString, v: impl ToString, weight: impl ToString) -> &mut Self {
        self.add(&u.to_string(), &v.to_string(), Some(&weight.to_string()), Direction::Undirected)
    }

    /// Adds a directed edge.
    pub fn arc(&mut self, from: impl ToString, to: impl ToString) -> &mut Self {
        self.add(&from.to_string(), &to.to_string(), None, Direction::Directed)
    }

    /// As [`GraphBuilder::arc`], with a weight.
    pub fn weighted_arc(
        &mut self,
        from: impl ToString,
        to: impl ToString,
        weight: impl ToString,
    ) -> &mut Self {
        self.add(&from.to_string(), &to.to_string(), Some(&weight.to_string()), Direction::Directed)
    }

    /// Fails if a name was empty, or the graph is beyond the limits of a file.
    pub fn build(mut self) -> Result<Graph, Error> {
        if let Some(fault) = self.fault {
            return Err(Error::input(fault));
        }
        self.builder.names = self.names.names;
        Ok(Graph::of(self.builder.finish("the graph", None)))
    }

    pub(super) fn add(&mut self, u: &str, v: &str, weight: Option<&str>, direction: Direction) -> &mut Self {
        self.attempt(|builder, names| {
            builder.direction = direction;
            builder.edge(names.vertex(u)?, names.vertex(v)?, weight, 0)
        })
    }

    fn attempt(&mut self, step: impl FnOnce(&mut Builder, &mut Interner) -> text::Result<()>) -> &mut Self {
        if self.fault.is_none() {
            self.fault = step(&mut self.builder, &mut self.names).err();
        }
        self
    }
}
