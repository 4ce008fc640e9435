//! Turns Rhai's errors into ours: the innermost cause, its place, and a hint.

use rhai::{EvalAltResult as Error, ParseErrorType, Position};

use crate::fault::Fault;
use crate::language::{self, Source};
use crate::session::Session;
use crate::spelling::suggestion;
use crate::{ErrorKind, Limit, ScriptError, functions};

pub(crate) fn explain(mut error: Error, session: &Session) -> ScriptError {
    let scripts = session.record().scripts.clone();
    let named = |name: &str| scripts.iter().find(|s| s.path().to_string_lossy() == name);
    let outermost = error.position();
    let (mut script, mut position) = (&scripts[0], outermost);
    while let Error::ErrorInFunctionCall(_, source, inner, _)
    | Error::ErrorInModule(source, inner, _) = error
    {
        error = *inner;
        if !error.position().is_none() {
            (script, position) = (named(&source).unwrap_or(script), error.position());
        }
    }
    let (kind, message) = match session.options.progress.check() {
        Ok(()) => cause(error, &script.source, session).into_parts(),
        Err(cancelled) => (ErrorKind::Cancelled, cancelled.to_string()),
    };
    let error = place(ScriptError::new(kind, script.path(), message), &script.source, position);
    let main = scripts[0].path();
    outermost.line().into_iter().fold(error, |error, line| error.called_from(main, line))
}

fn place(error: ScriptError, source: &Source, position: Position) -> ScriptError {
    match position.line() {
        Some(line) => source.locate(error, (line, position.position().unwrap_or(1))),
        None => error,
    }
}

fn cause(mut error: Error, source: &Source, session: &Session) -> Fault {
    let too_deep = |what| Fault::past(Limit::Depth, what, session.options.max_depth);
    error.clear_position();
    let message = match error {
        Error::ErrorTerminated(token, _) => match token.try_cast() {
            Some((kind, message)) => return Fault::Failed(kind, message),
            None => "the script was stopped".into(),
        },
        Error::ErrorStackOverflow(_) => return too_deep("the depth of calls"),
        Error::ErrorParsing(ParseErrorType::ExprTooDeep, _) => return too_deep("the nesting"),
        Error::ErrorParsing(..) if source.calls("export") => {
            "`export` is a keyword of Rhai's; `write(path, shapes)` writes a file".into()
        }
        Error::ErrorParsing(ParseErrorType::Reserved(word), _)
            if word.starts_with(char::is_alphabetic) =>
        {
            reserved(&word)
        }
        Error::ErrorParsing(..) if let Some(word) = source.reserved_name() => reserved(word),
        Error::ErrorParsing(cause, _) => lower_first(&cause.to_string()),
        Error::ErrorRuntime(value, _) => value.to_string(),
        Error::ErrorVariableNotFound(name, _) => missing_variable(&name, source),
        Error::ErrorFunctionNotFound(call, _) => missing_function(&call, source),
        Error::ErrorPropertyNotFound(name, _) => {
            format!("there is no property `{name}`{}", suggestion(&name, source.words()))
        }
        Error::ErrorDotExpr(message, _) => match message.split('\'').nth(1) {
            Some(name) if !functions::all().signatures(name).is_empty() => {
                format!("`{name}` is a function; write `.{name}()`")
            }
            _ => lower_first(&message),
        },
        Error::ErrorMismatchDataType(expected, found, _) if expected == "i64" && found == "f64" => {
            "expected a whole number, found a real one; `floor` and `round` make it whole".into()
        }
        Error::ErrorDataRace(place, _) => format!(
            "a closure uses a variable while a call changes it ({place}); give the closure a copy"
        ),
        other => lower_first(&other.to_string()),
    };
    message.into()
}

fn reserved(word: &str) -> String {
    format!("`{word}` is a reserved keyword of Rhai's, so it cannot be a name; choose another")
}

fn missing_variable(name: &str, source: &Source) -> String {
    if source.declared(&["let", "const"]).any(|declared| declared == name) {
        return format!(
            "`{name}` is not known here; a variable is known from its `let` to the end of its \
             block, and in closures, but not in a `fn`"
        );
    }
    let known = source.words().filter(|word| !functions::all().names().any(|name| name == *word));
    format!("there is no variable `{name}`{}", suggestion(name, known.chain(language::constants())))
}

/// `call` reads as `name (i64, array)`.
fn missing_function(call: &str, source: &Source) -> String {
    let (name, kinds) = call.split_once(" (").unwrap_or((call, ")"));
    let kinds = (kinds.replace("&str | ImmutableString | String", "string"))
        .replace("i64", "whole number")
        .replace("f64", "real number");
    let forms = functions::all().signatures(name);
    let own = || source.declared(&["fn"]);
    let built_in = language::built_in_names();
    if matches!(name, "&" | "|") && kinds.contains("bool") {
        format!(
            "`{name}` does not take ({kinds}; it binds less tightly than `==`, \
             and `{name}{name}` joins conditions"
        )
    } else if !name.contains(char::is_alphabetic) {
        format!("`{name}` does not take ({kinds}")
    } else if !forms.is_empty() {
        format!("`{name}` is called as {}", forms.join(" or "))
    } else if own().any(|known| known == name) || built_in.iter().any(|known| known == name) {
        format!("`{name}` does not take ({kinds}")
    } else if source.declared(&["let", "const"]).any(|declared| declared == name) {
        format!("`{name}` is a variable; if it holds a closure, write `{name}.call(…)`")
    } else {
        let known =
            functions::all().names().chain(own()).chain(built_in.iter().map(String::as_str));
        format!("there is no function `{name}`{}", suggestion(name, known))
    }
}

fn lower_first(message: &str) -> String {
    let mut characters = message.chars();
    characters.next().into_iter().flat_map(char::to_lowercase).chain(characters).collect()
}
