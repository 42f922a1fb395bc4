namespace ForecastService.Storage.Memory;

/// <summary>
/// The memory that a replica has for its requests and its caches. Work claims what it is about to need, and is refused at once if
/// that is not to be had. Nothing waits here, so nothing can deadlock.
/// </summary>
public sealed class MemoryBudget(long bytes)
{
    private static readonly AsyncLocal<Account?> Current = new();

    private long claimed;
    private long kept;

    /// <summary>Raised after each claim, with what is left for a cache that can give way.</summary>
    public event Action<long>? Claiming;

    public long Bytes => bytes;

    /// <summary>What the work in progress has claimed.</summary>
    public long Claimed => Interlocked.Read(ref claimed);

    public long Free => Capacity - Claimed;

    private long Capacity => bytes - Interlocked.Read(ref kept);

    /// <summary>Claims memory for the present piece of work, until its account is closed. Outside of any, it does nothing.</summary>
    /// <exception cref="MemoryRefusedException" />
    public static void Claim(long bytes) => Current.Value?.Claim(bytes);

    /// <summary>Claims memory that is needed only until the result is disposed of.</summary>
    /// <exception cref="MemoryRefusedException" />
    public static Account? Borrow(long bytes) => Current.Value?.Borrow(bytes);

    /// <summary>Starts a piece of work, such as a request or a part of one. Claims go to it until it is disposed of.</summary>
    public Account Open() => Current.Value = new Account(this, Current.Value);

    /// <summary>Sets memory aside for what outlasts a request, or gives it back.</summary>
    public void Keep(long change) => Interlocked.Add(ref kept, change);

    /// <summary>Refuses what could not be done even if the replica did nothing else.</summary>
    /// <param name="remedy">In place of the usual one.</param>
    /// <exception cref="MemoryRefusedException" />
    public void RequireRoom(long needed, string? remedy = null)
    {
        if (needed > Capacity)
            throw new MemoryRefusedException(needed, Math.Max(0, Capacity), isBusy: false, remedy);
    }

    private void Take(long more, long had)
    {
        RequireRoom(had + more);
        long free = Capacity - Interlocked.Add(ref claimed, more);
        if (free < 0)
        {
            Interlocked.Add(ref claimed, -more);
            throw new MemoryRefusedException(had + more, Math.Max(0, free + more + had), isBusy: true);
        }

        Claiming?.Invoke(free);
    }

    /// <summary>What one piece of work has claimed.</summary>
    public sealed class Account(MemoryBudget budget, Account? outer) : IDisposable
    {
        private readonly Lock turn = new();
        private long own;
        private bool isClosed;

        private long Total => own + (outer?.Total ?? 0);

        /// <exception cref="MemoryRefusedException" />
        public void Claim(long bytes)
        {
            lock (turn)
            {
                if (isClosed || bytes <= 0)
                    return;
                budget.Take(bytes, Total);
                own += bytes;
            }
        }

        internal Account Borrow(long bytes)
        {
            var part = new Account(budget, this);
            part.Claim(bytes);
            return part;
        }

        /// <summary>Claims what it lacks of so much in all.</summary>
        public void ClaimUpTo(long bytes) => Claim(bytes - own);

        public void Dispose()
        {
            lock (turn)
            {
                Interlocked.Add(ref budget.claimed, -own);
                own = 0;
                isClosed = true;
            }

            if (Current.Value == this)
                Current.Value = outer;
        }
    }
}
