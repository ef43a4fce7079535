function mpc = four_bus
% 10 ==(1,2)== 20      Bus 50 is isolated, with branch 5 and generator 2.
%  |           |       Branch 2 is a phase shifter beside branch 1.
% (3)         (4)      Branch 7 is open.
%  |           |
% 30 ---(6)--- 40
mpc.version = '2';
mpc.baseMVA = 100;
%	bus	type	Pd	Qd	Gs	Bs	area	Vm	Va	kV	zone	Vmax	Vmin
mpc.bus = [
	10	3	0	0	0	0	1	1	0	230	1	1.1	0.9;
	20	1	90.5	10	0	0	1	1	0	230	1	1.1	0.9;
	30	2	30	5	2.5	0	2	1	0	230	1	1.1	0.9;
	50	4	7	0	0	0	2	1	0	230	1	1.1	0.9;
	40	1	60	5	0	0	2	1	0	230	1	1.1	0.9;
];
mpc.gen = [
	10	100	0	50	-50	1	100	1	250	20;
	50	0	0	50	-50	1	100	1	40	0;
	30	0	0	50	-50	1	100	0	80	10;
	30	83	0	50	-50	1	100	1	Inf	-15;
];
mpc.branch = [
	10	20	0.01	0.1	0	100	110	120	0	0	1;
	10	20	0.01	0.2	0	100	110	0	1.05	-3	1;
	10	30	0.01	0.15	0	80	0	0	0	0	1;
	20	40	0.01	-0.02	0	0	0	0	0	0	1;
	40	50	0.01	0.1	0	50	0	0	0	0	1;
	30	40	0.01	0.25	0	70	0	0	0	0	1;
	20	30	0.01	0.3	0	60	0	0	0	0	0;
];
mpc.bus_name = {
	'North, 50% ; [x]';
	'O''Hare';
	'Süd';
	'Gone';
	'East';
};
mpc.dcline = [
	10	40	1	0	0	0	0	1	1	-20	35	0	0	0	0	0	0;
	10	30	0	0	0	0	0	1	1	-20	35	0	0	0	0	0	0;
];
mpc.if.map = [1 1; 1 2; 1 -6; 1 5];
mpc.if.lims = [1 -90 150];
