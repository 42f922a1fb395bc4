"""Prints the seconds of a PyTorch epoch of DLinear or PatchTST, at this project's default sizes, on random windows."""

import sys
import time

import torch
from torch import nn

LOOKBACK, HORIZON, VARIABLES, BATCH = 336, 96, 7, 32


class DLinear(nn.Module):
    def __init__(self):
        super().__init__()
        self.trend, self.rest = nn.Linear(LOOKBACK, HORIZON), nn.Linear(LOOKBACK, HORIZON)

    def forward(self, window):
        smooth = nn.functional.avg_pool1d(nn.functional.pad(window, (12, 12), mode="replicate"), 25, stride=1)
        return self.trend(smooth) + self.rest(window - smooth)


class PatchTst(nn.Module):
    def __init__(self, width=16, patches=41):
        super().__init__()
        self.embed, self.head, self.drop = nn.Linear(16, width), nn.Linear(patches * width, HORIZON), nn.Dropout(0.3)
        self.positions = nn.Parameter(torch.zeros(patches, width))
        self.layers = nn.ModuleList(nn.ModuleList([
            nn.MultiheadAttention(width, 4, batch_first=True), nn.BatchNorm1d(width),
            nn.Sequential(nn.Linear(width, 64), nn.GELU(), self.drop, nn.Linear(64, width)), nn.BatchNorm1d(width)]) for _ in range(3))

    def forward(self, window):
        mean, deviation = window.mean(2, keepdim=True), window.std(2, keepdim=True) + 1e-5
        tokens = self.drop(self.embed(((window - mean) / deviation).unfold(2, 16, 8).flatten(0, 1)) + self.positions)
        for attention, first, feed_forward, second in self.layers:
            tokens = first((tokens + self.drop(attention(tokens, tokens, tokens, need_weights=False)[0])).flatten(0, 1)).view_as(tokens)
            tokens = second((tokens + self.drop(feed_forward(tokens))).flatten(0, 1)).view_as(tokens)
        return self.head(tokens.view(len(window), VARIABLES, -1)) * deviation + mean


if __name__ == "__main__":
    network, steps = DLinear() if sys.argv[1] == "dlinear" else PatchTst(), int(sys.argv[2])
    windows = torch.randn(VARIABLES, steps * BATCH + LOOKBACK + HORIZON - 1).unfold(1, LOOKBACK + HORIZON, 1).transpose(0, 1)
    optimiser = torch.optim.AdamW(network.parameters())
    started = time.monotonic()
    for rows in torch.randperm(len(windows)).split(BATCH):
        batch = windows[rows]
        optimiser.zero_grad()
        nn.functional.mse_loss(network(batch[..., :LOOKBACK]), batch[..., LOOKBACK:]).backward()
        optimiser.step()
    print(time.monotonic() - started)
