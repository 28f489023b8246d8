//! The flags of queries, searches and edits.

const HEADING: &str = "Queries, search and edits";

#[derive(Debug, Default, clap::Args)]
#[command(group = clap::ArgGroup::new("question").conflicts_with_all(["list", "range", "recover", "test", "rm"]))]
#[command(group = clap::ArgGroup::new("edit").requires("query").conflicts_with_all(["grep", "paths", "table", "count", "text"]))]
pub struct QueryArgs {
    /// Print the nodes that an XPath expression finds, or its value
    #[arg(long, value_name = "XPATH", group = "question", help_heading = HEADING)]
    pub query: Vec<String>,
    /// Print the values that hold STRING; can be repeated
    #[arg(long, value_name = "STRING", group = "question", allow_hyphen_values = true, help_heading = HEADING)]
    pub grep: Vec<String>,
    /// Print each distinct path of elements and attributes, with its count
    #[arg(long, group = "question", help_heading = HEADING)]
    pub paths: bool,
    /// With --query or --table, say how it would run, and do not run it
    #[arg(long, requires = "question", conflicts_with_all = ["grep", "paths"], help_heading = HEADING)]
    pub explain: bool,
    /// With --grep, ignore case
    #[arg(short, long, requires = "grep", conflicts_with = "query", help_heading = HEADING)]
    pub ignore_case: bool,
    /// Print only the number of matches
    #[arg(long, requires = "question", help_heading = HEADING)]
    pub count: bool,
    /// Print each match's text in place of its markup
    #[arg(long, requires = "query", conflicts_with_all = ["count", "grep"], help_heading = HEADING)]
    pub text: bool,
    /// Give each element printed the namespaces that it inherits
    #[arg(long, help_heading = HEADING)]
    pub standalone: bool,
    /// End each result with NUL, not a line feed
    #[arg(long, help_heading = HEADING)]
    pub null: bool,
    /// Make TEXT the content of each match, in place
    #[arg(long, value_name = "TEXT", group = "edit", allow_hyphen_values = true, help_heading = HEADING)]
    pub set: Option<String>,
    /// Remove each match
    #[arg(long, group = "edit", help_heading = HEADING)]
    pub delete: bool,
    /// Put XML after each match
    #[arg(long, value_name = "XML", group = "edit", help_heading = HEADING)]
    pub insert_after: Option<String>,
    /// Put XML at the end of each match's content
    #[arg(long, value_name = "XML", group = "edit", help_heading = HEADING)]
    pub append_child: Option<String>,
}

impl QueryArgs {
    pub fn is_edit(&self) -> bool {
        self.delete || self.set.is_some() || self.insert_after.is_some() || self.append_child.is_some()
    }

    pub fn prints_markup(&self, is_json: bool) -> bool {
        !self.count && (is_json || !self.text)
    }
}
