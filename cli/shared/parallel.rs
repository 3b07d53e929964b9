//! Independent work on all cores, with results in order.

use std::collections::BTreeMap;
use std::io;
use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::channel;
use std::thread;

/// How many threads to use for `count` items, if the user has not said.
pub(crate) fn jobs(chosen: Option<NonZero<usize>>, count: usize) -> usize {
    match count {
        0 | 1 => 1,
        _ => chosen
            .or_else(|| thread::available_parallelism().ok())
            .map_or(1, NonZero::get)
            .min(count),
    }
}

/// Passes each item and its result to `consume`, in order, until that fails.
pub(crate) fn in_order<T: Sync, R: Send>(
    items: &[T],
    jobs: usize,
    work: impl Fn(&T) -> R + Sync,
    mut consume: impl FnMut(&T, R) -> io::Result<()>,
) -> io::Result<()> {
    let (next, work) = (&AtomicUsize::new(0), &work);
    thread::scope(|scope| {
        let (sender, results) = channel();
        for _ in (0..jobs).filter(|_| jobs > 1) {
            let sender = sender.clone();
            let worker = move || {
                let positions = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                positions
                    .map_while(|at| Some((at, work(items.get(at)?))))
                    .try_for_each(|result| sender.send(result).ok())
            };
            if thread::Builder::new().spawn_scoped(scope, worker).is_err() {
                break;
            }
        }
        drop(sender);
        let mut early = BTreeMap::new();
        for (position, item) in items.iter().enumerate() {
            while !early.contains_key(&position) {
                // With no workers, the work is done here.
                early.extend([results.recv().unwrap_or_else(|_| (position, work(item)))]);
            }
            early.remove(&position).map_or(Ok(()), |result| consume(item, result))?;
        }
        Ok(())
    })
}
