/* Much of the language in one file; its economics is beside the point.
   A comment may hold ; and ' and % */
@#define sectors = ["a", "b"]
@#define weight(k) = k/10
@#ifndef LAGS
  @#define LAGS = 3
@#endif

var c $c$ (long_name='consumption; 100% // real'), k, z   % a second kind of comment
    lambda, I, E, pi, sum, p, news, sticky, gap
@#for s in sectors
    y_@{s}
@#endfor
;
varexo e, u ${\upsilon}$, w;
parameters alpha beta delta gamma N level;
predetermined_variables k;

close all; clc
quarters = 4; rate = 0.04/quarters;  // plain scalars
label = 'x; y'; grid_ = [1 2; 3 4]';
alpha = 1/3; beta = 1/(1 + rate); delta = 2.5d-2; gamma = -2^2 + 6;
set_param_value('N', sqrt(4)*2^-1);

model;
  # r = alpha*exp(z(+1))*k(+1)^(alpha - 1) - delta;
  [name='euler', source='none']
  lambda = beta*lambda(1)*(1 + r);
  lambda = c^-gamma;
  k(+1) = (1 - delta)*k + I;
  c + I - exp(z)*k^alpha;
  z = 0.5*z(-1) + 0.2*z(-@{LAGS}) + e + 0.3*u(-2) + w(+1);
  E = ln(c(+3)/STEADY_STATE(c)) + normcdf(z, 0.1, 2) + max(z, -1) + min(z, -1) + abs(z - 1) + (z > -1)*erf(z);
  pi = N*0.5*pi(+1) + atan(z) + log10(c/level) + w;
  [dynamic] p = p(-1) + pi;
  [static] p = 0;
  news = u + sin(z)/cos(z) + normpdf(z + 1) - normpdf(1) + cbrt(8 + z) - 2;
  sticky = EXPECTATION(-2)(z + pi(+1));
  gap = diff(c);
  sum =
@#for (s, k) in [(sectors[j], j) for j in 1:length(sectors) when j > 0]
    + @{weight(k)}*y_@{s}
@#endfor
  ;
@#for s in sectors
  @#if s == "a" && LAGS > 1
  y_@{s} = z;
  @#elseif "b" in sectors
  y_@{s} = 2^z;
  @#else
  @#error "unreachable"
  @#endif
@#endfor
end;

steady_state_model;
  return_ = 1/beta - 1 + delta;
  k = (alpha/return_)^(1/(1 - alpha));
  I = delta*k;
  c = k^alpha - I;
  level = c;
  lambda = c^-gamma;
  E = normcdf(0, 0.1, 2);
  y_b = 1;
  sum = 0.2;
end;

steady;
shocks;
  corr e, u = 0.3;
  var e; stderr rate;
  var u = (level/50)^2;
  var w = 0.25;
  var e, w = -0.001;
end;
write_latex_dynamic_model;
stoch_simul(order=1, irf=20, irf_plot_threshold=0, nograph, conditional_variance_decomposition=[1 4]);
alpha = 0.9;
