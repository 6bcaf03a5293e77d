\\ The cubic oscillator's ground state by the hypervirial recurrence, on integers.
\\ For p^2/2 + x^2/2 - l x^3, X[j+1] holds the orders l^h of <x^j> that are not zero, times sqrt(2)^(j+3h),
\\ and e[k+1] is order l^(2k) of 2E, times 8^k. Every division is exact.
cubic(K) =
{
  my(e = vector(K+1), X = vector(2*K+3, j, vector(K+1 - (j-1)\2 + 2)), k, s, reversed);
  e[1] = 1; X[1][1] = 1;
  for(h = 0, 2*K-1,
    k = h\2; reversed = Colrev(e[1..k+1]);
    forstep(j = 1 - h%2, 2*K-h+1, 2,
      s = if(j, 2*j * (X[j][1..k+1] * reversed), 0);
      if(j > 2, s += j*(j-1)*(j-2) * X[j-2][k+1]);
      if(h, s += (4*j+6) * X[j+3][(h-1)\2+1]);
      X[j+2][k+1] = s \ (j+1));
    if(h%2, e[k+2] = -2*X[4][k+1] \ (h+1)));
  vector(K+1, k, e[k] / 2 / (-288)^(k-1));
}
