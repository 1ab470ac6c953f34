// A growth model with rough starting values, solved in logs and filtered.
var c k y h a;
varexo e g;
parameters alpha beta delta rho;
alpha = 0.33; beta = 0.99; delta = 0.025; rho = 0.9;
model;
  1/c = beta/c(+1)*(alpha*y(+1)/k + 1 - delta);
  2*c/(1 - h) = (1 - alpha)*y/h;
  y = a*k(-1)^alpha*h^(1 - alpha);
  k = (1 - delta)*k(-1) + y - c - g;
  log(a) = rho*log(a(-1)) + e;
end;
initval; c = 0.5; k = 8; y = 1; h = 0.3; a = 1; g = 0.1; end;
shocks; var e = 0.01^2; var g; stderr 0.02; end;
steady(tolf=1e-13);
stoch_simul(order=1, irf=20, irf_plot_threshold=0, nograph, loglinear, hp_filter=1600, filtered_theoretical_moments_grid=4096);
